import { AsyncLocalStorage } from 'node:async_hooks';
import { Logger } from '@aws-lambda-powertools/logger';
import { Metrics as EmbeddedMetrics, MetricUnit } from '@aws-lambda-powertools/metrics';
import { type Log, type LogFields, METRIC_NAMESPACE, METRICS, type Metrics } from '../common/telemetry.ts';

/** JSON lines on standard output, for CloudWatch Logs. POWERTOOLS_LOG_LEVEL sets how many. */
export function cloudWatchLog(serviceName: string): Log {
  const logger = new Logger({ serviceName });
  // Not a key on the logger: a local server has many requests under way at once.
  const requestId = new AsyncLocalStorage<string>();
  const writer = (level: 'info' | 'warn' | 'error') => (message: string, fields?: LogFields) =>
    logger[level](message, { requestId: requestId.getStore(), ...fields });
  return {
    info: writer('info'),
    warn: writer('warn'),
    error: writer('error'),
    forRequest: (id, work) => requestId.run(id, work),
  };
}

/** Metrics that travel in the log, so that they cost a request no call. */
export function cloudWatchMetrics(serviceName: string): Metrics {
  const metrics = new EmbeddedMetrics({ namespace: METRIC_NAMESPACE, serviceName });
  return {
    count: (metric, times = 1) => void metrics.addMetric(METRICS[metric], MetricUnit.Count, times),
    flush: () => void (metrics.hasStoredMetrics() && metrics.publishStoredMetrics()),
  };
}
