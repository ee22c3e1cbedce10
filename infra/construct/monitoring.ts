import { Duration, Stack } from 'aws-cdk-lib';
import type { RestApi } from 'aws-cdk-lib/aws-apigateway';
import {
  AlarmStatusWidget,
  Dashboard,
  GraphWidget,
  type IMetric,
  Metric,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Topic } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { METRIC_DIMENSION, METRIC_NAMESPACE, METRICS } from '../../lib/common/telemetry.ts';
import type { FunctionName } from '../bundles.ts';

interface MonitoringProps {
  /** The value of the functions' metric dimension. */
  readonly name: string;
  readonly restApi: RestApi;
  readonly functions: Readonly<Record<FunctionName, IFunction>>;
  readonly table: ITable;
  readonly jobs: IQueue;
  readonly deadLetters: IQueue;
}

/** The dashboard, and the alarms with the topic that they notify. */
export class Monitoring extends Construct {
  readonly topic: Topic;
  readonly dashboard: Dashboard;

  constructor(scope: Construct, id: string, { name, restApi, functions, table, jobs, deadLetters }: MonitoringProps) {
    super(scope, id);
    this.topic = new Topic(this, 'Alarms', { enforceSSL: true });
    // The policy that enforces TLS replaces the default one, which is what let CloudWatch publish.
    this.topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
        actions: ['sns:Publish'],
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      }),
    );

    const count = (metric: keyof typeof METRICS): Metric =>
      new Metric({
        namespace: METRIC_NAMESPACE,
        metricName: METRICS[metric],
        dimensionsMap: { [METRIC_DIMENSION]: name },
        statistic: 'Sum',
      });
    const { api, solver, scheduler } = functions;
    const waiting = deadLetters.metricApproximateNumberOfMessagesVisible();

    const alarms = Object.entries<[Metric, string]>({
      ServerErrors: [restApi.metricServerError(), 'Requests were answered with 5xx.'],
      Faults: [count('faults'), "Storage or the code failed. See the functions' logs."],
      FailedSolves: [
        count('failedSolves'),
        "A solve failed. The route's status says why; its last good table stays in use.",
      ],
      FailedRefits: [count('failedRefits'), "Learning failed, so a route stays as it was. See the solver's log."],
      SolverErrors: [solver.metricErrors(), 'The solver crashed or ran out of time.'],
      SchedulerErrors: [scheduler.metricErrors(), 'The daily recomputation did not start for every route.'],
      DeadLetters: [waiting, 'A job failed every try. Recompute its route, then purge the queue.'],
    }).map(([alarmId, [metric, alarmDescription]]) => {
      const alarm = metric.with({ period: Duration.minutes(5) }).createAlarm(this, alarmId, {
        alarmDescription,
        threshold: 1,
        evaluationPeriods: 1,
        treatMissingData: TreatMissingData.NOT_BREACHING,
      });
      alarm.addAlarmAction(new SnsAction(this.topic));
      return alarm;
    });

    const graph = (title: string, ...left: IMetric[]): GraphWidget => new GraphWidget({ title, left, width: 8 });
    const latency = (statistic: string): Metric => restApi.metricLatency({ statistic, label: statistic });
    this.dashboard = new Dashboard(this, 'Dashboard', {
      widgets: [
        [new AlarmStatusWidget({ title: 'Alarms', alarms, width: 24 })],
        [
          graph('Sales', count('quotes'), count('refusals'), count('bookings')),
          graph('Requests', restApi.metricCount(), restApi.metricClientError(), restApi.metricServerError()),
          graph('Latency', latency('p50'), latency('p99')),
        ],
        [
          graph('Solves', count('solves'), count('failedSolves'), count('failedRefits'), waiting),
          graph('Longest solve', solver.metricDuration({ statistic: 'Maximum' })),
          graph('Faults', count('faults'), api.metricErrors(), api.metricThrottles()),
        ],
        [
          graph('DynamoDB capacity', table.metricConsumedReadCapacityUnits(), table.metricConsumedWriteCapacityUnits()),
          graph('Waiting jobs', jobs.metricApproximateNumberOfMessagesVisible()),
          graph('Oldest job', jobs.metricApproximateAgeOfOldestMessage()),
        ],
      ],
    });
  }
}
