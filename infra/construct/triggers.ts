import { Duration } from 'aws-cdk-lib';
import { Rule, RuleTargetInput, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { type IQueue, Queue, QueueEncryption, type QueueProps } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import { FUNCTION_SIZES, RECOMPUTE_HOUR_UTC, SWEEP_EVENT } from '../functions.ts';

const QUEUE: QueueProps = {
  retentionPeriod: Duration.days(14),
  encryption: QueueEncryption.SQS_MANAGED,
  enforceSSL: true,
};

export function createQueues(scope: Construct): { jobs: Queue; deadLetters: Queue } {
  const deadLetters = new Queue(scope, 'DeadLetters', QUEUE);
  const jobs = new Queue(scope, 'Jobs', {
    ...QUEUE,
    // Not the six timeouts that AWS suggests: a job whose solver crashed would wait for an hour and a half.
    visibilityTimeout: Duration.seconds(FUNCTION_SIZES.solver.timeoutSeconds + 60),
    // A delivery that Lambda throttles counts too.
    deadLetterQueue: { queue: deadLetters, maxReceiveCount: 5 },
  });
  return { jobs, deadLetters };
}

/**
 * The functions send to the queue themselves. A notification from the bucket would be cleared after an upgrade, when
 * CloudFormation deletes the custom resource that set the first release's.
 */
export function solveOnJob(jobs: IQueue, solver: IFunction, maxConcurrency: number): void {
  // One at a time, since a job may need the whole of the function's time.
  solver.addEventSource(new SqsEventSource(jobs, { batchSize: 1, maxConcurrency }));
}

export function recomputeDaily(scope: Construct, scheduler: IFunction, deadLetterQueue: IQueue): void {
  new Rule(scope, 'Schedule', {
    description: "Recomputes every route's prices.",
    schedule: Schedule.cron({ minute: '0', hour: String(RECOMPUTE_HOUR_UTC) }),
    targets: [new LambdaFunction(scheduler, { deadLetterQueue })],
  });
}

export function sweepEveryMinute(scope: Construct, scheduler: IFunction): void {
  new Rule(scope, 'Sweep', {
    description: 'Finishes what interrupted requests left undone.',
    schedule: Schedule.rate(Duration.minutes(1)),
    // An event that could not be delivered is not worth keeping: the next one does its work.
    targets: [new LambdaFunction(scheduler, { event: RuleTargetInput.fromObject(SWEEP_EVENT), retryAttempts: 0 })],
  });
}
