import { AsyncLocalStorage } from 'node:async_hooks';
import { Logger } from '@aws-lambda-powertools/logger';
import { Metrics as EmbeddedMetrics, MetricUnit } from '@aws-lambda-powertools/metrics';
import { type Log, type LogFields, METRIC_NAMESPACE, METRICS, type Metrics } from '../common/telemetry.ts';
import type { Environment } from './settings.ts';

type RequestId = Pick<AsyncLocalStorage<string>, 'getStore'> & { run: Log['forRequest'] };

/** A Lambda instance takes one request at a time, so it can do without hooks, which slow every promise it makes. */
function requestIdOf(env: Environment): RequestId {
  if (!env.AWS_LAMBDA_FUNCTION_NAME || env.AWS_LAMBDA_MAX_CONCURRENCY) return new AsyncLocalStorage<string>();
  let latest: string | undefined;
  return {
    getStore: () => latest,
    run(id, work) {
      latest = id;
      return work();
    },
  };
}

/** JSON lines on standard output, for CloudWatch Logs. POWERTOOLS_LOG_LEVEL sets how many. */
export function cloudWatchLog(serviceName: string, env: Environment): Log {
  const logger = new Logger({ serviceName });
  const requestId = requestIdOf(env);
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
  const counts = new Map<keyof typeof METRICS, number>();
  return {
    count: (metric, times = 1) => void counts.set(metric, (counts.get(metric) ?? 0) + times),
    flush() {
      if (counts.size === 0) return;
      for (const [metric, times] of counts) metrics.addMetric(METRICS[metric], MetricUnit.Count, times);
      counts.clear();
      metrics.publishStoredMetrics();
    },
  };
}
