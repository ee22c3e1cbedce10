import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { GRANTS } from '../access.ts';
import { bundleFolder, type FunctionName } from '../bundles.ts';
import { type Deployment, FUNCTION_SIZES, functionEnvironment } from '../functions.ts';
import { makeExceptions } from './exceptions.ts';

export interface FunctionContext {
  readonly deployment: Deployment;
  readonly table: ITable;
  readonly bucket: IBucket;
  readonly jobs: IQueue;
  readonly deadLetters: IQueue;
  readonly logRetention: RetentionDays;
}

function statements(name: FunctionName, { deployment, table, bucket, jobs }: FunctionContext): PolicyStatement[] {
  const arns = { table: table.tableArn, bucket: bucket.bucketArn };
  return [
    ...GRANTS[name].map(({ on, part, actions }) => ({ actions: [...actions], resources: [arns[on] + part] })),
    { actions: ['sqs:SendMessage'], resources: [jobs.queueArn] },
    {
      actions: ['secretsmanager:GetSecretValue'],
      resources: name === 'api' ? Object.values(deployment.secretIds) : [],
    },
  ].flatMap((statement) => (statement.resources.length > 0 ? [new PolicyStatement(statement)] : []));
}

/** A function with a log group and a role of its own. */
export function createFunction(
  parent: Construct,
  name: FunctionName,
  context: FunctionContext,
  memoryMb = FUNCTION_SIZES[name].memoryMb,
): LambdaFunction {
  const scope = new Construct(parent, name[0].toUpperCase() + name.slice(1));
  const logGroup = new LogGroup(scope, 'Logs', {
    retention: context.logRetention,
    removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
  });
  const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
  logGroup.grantWrite(role);
  for (const statement of statements(name, context)) role.addToPolicy(statement);
  makeExceptions(role, { IAM5: 'Objects are named at run time, so access is to a prefix.' });

  const lambda = new LambdaFunction(scope, 'Function', {
    description: `Fareline's ${name} function`,
    runtime: Runtime.NODEJS_24_X,
    code: Code.fromAsset(bundleFolder(name)),
    handler: 'index.handler',
    memorySize: memoryMb,
    timeout: Duration.seconds(FUNCTION_SIZES[name].timeoutSeconds),
    environment: functionEnvironment(name, context.deployment),
    deadLetterQueue: name === 'scheduler' ? context.deadLetters : undefined,
    logGroup,
    role,
  });
  makeExceptions(lambda, { L1: 'The runtime changes with a release of Fareline, not with one of CDK.' });
  return lambda;
}
