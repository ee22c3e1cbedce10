import { Duration, Stack } from 'aws-cdk-lib';
import { Rule, RuleTargetInput, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { EventType, type IBucket } from 'aws-cdk-lib/aws-s3';
import { LambdaDestination } from 'aws-cdk-lib/aws-s3-notifications';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import { PREFIXES } from '../../lib/aws/settings.ts';
import { RECOMPUTE_HOUR_UTC, SWEEP_EVENT } from '../functions.ts';
import { makeExceptions } from './exceptions.ts';

export function solveOnJob(bucket: IBucket, solver: IFunction): void {
  bucket.addEventNotification(EventType.OBJECT_CREATED, new LambdaDestination(solver), { prefix: PREFIXES.jobs });
  const reason = "CDK's own function, which sets the bucket's notification during a deploy.";
  for (const child of Stack.of(bucket).node.children) {
    if (child.node.id.startsWith('BucketNotificationsHandler')) makeExceptions(child, { IAM4: reason });
  }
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
