import { CfnOutput, Names, Stack } from 'aws-cdk-lib';
import type { RestApi } from 'aws-cdk-lib/aws-apigateway';
import { type ITable, Table } from 'aws-cdk-lib/aws-dynamodb';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Construct } from 'constructs';
import { QUOTE_SECONDS } from '../../lib/aws/settings.ts';
import { FUNCTION_SIZES } from '../functions.ts';
import { createBucket, createSecret, createTable, reviveBucket } from './data.ts';
import { createFunction } from './functions.ts';
import { Monitoring } from './monitoring.ts';
import { createRestApi } from './rest-api.ts';
import { createQueues, recomputeDaily, solveOnJob, sweepEveryMinute } from './triggers.ts';

export interface FarelineProps {
  /** Who is told of alarms. Without it, subscribe to `alarmTopic` yourself. */
  readonly alarmEmail?: string;
  /** Past this rate, and bursts of twice as many (5,000 at most), requests get 429. Default 100. */
  readonly requestsPerSecond?: number;
  /** How long a quote holds its price. Default 600. */
  readonly quoteSeconds?: number;
  /** The solver's memory, which buys it a core for each 1,769 MB: 3,008 (the default) to 10,240. */
  readonly solverMemoryMb?: number;
  /** How many jobs run at once, from 2. Default 3, of the 10 functions that a new account may run. */
  readonly solverConcurrency?: number;
  /** Default: one month. */
  readonly logRetention?: RetentionDays;
  /** A table to use in place of a new one: restored from a backup, or kept from a deleted stack. */
  readonly existingTableName?: string;
  /** A bucket to use in place of a new one: kept from a deleted stack. */
  readonly existingBucketName?: string;
}

/** The default quota of an account in a region. */
const MOST_REQUESTS_PER_SECOND = 10_000;

const MOST_MEMORY_MB = 10_240;

function checkWhole(name: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new RangeError(`${name} is ${value}; it must be a whole number from ${min} to ${max}`);
}

/** The whole Fareline service. Its table, bucket, secrets and logs are kept when it is deleted. */
export class Fareline extends Construct {
  /** The service's address, with the stage and a final slash: the API is at `v1/` under it. */
  readonly url: string;
  /** For a custom domain or a web ACL. */
  readonly restApi: RestApi;
  readonly adminKey: ISecret;
  /** Grant a booking site's server read access to this. */
  readonly salesKey: ISecret;
  readonly table: ITable;
  readonly bucket: IBucket;
  readonly alarmTopic: ITopic;

  constructor(scope: Construct, id: string, props: FarelineProps = {}) {
    super(scope, id);
    const {
      requestsPerSecond = 100,
      quoteSeconds = QUOTE_SECONDS.default,
      solverMemoryMb = FUNCTION_SIZES.solver.memoryMb,
      solverConcurrency = 3,
      logRetention = RetentionDays.ONE_MONTH,
    } = props;
    checkWhole('requestsPerSecond', requestsPerSecond, 1, MOST_REQUESTS_PER_SECOND);
    checkWhole('quoteSeconds', quoteSeconds, 1, QUOTE_SECONDS.max);
    checkWhole('solverMemoryMb', solverMemoryMb, FUNCTION_SIZES.solver.memoryMb, MOST_MEMORY_MB);
    checkWhole('solverConcurrency', solverConcurrency, 2, 1_000);
    const name = Names.uniqueResourceName(this, { maxLength: 100, separator: '-', allowedSpecialCharacters: '-' });

    const { existingTableName, existingBucketName } = props;
    const table = existingTableName ? Table.fromTableName(this, 'ExistingTable', existingTableName) : createTable(this);
    const bucket = existingBucketName ? reviveBucket(this, existingBucketName) : createBucket(this);
    const admin = createSecret(this, 'AdminKey', `${name}: the key that may do everything`);
    const sales = createSecret(this, 'SalesKey', `${name}: the key that may quote and book`);
    const signing = createSecret(this, 'SigningSecret', `${name}: signs quotes`);
    const { jobs, deadLetters } = createQueues(this);

    const secretIds = { admin: admin.secretArn, sales: sales.secretArn, signing: signing.secretArn };
    const deployment = {
      name,
      tableName: table.tableName,
      bucketName: bucket.bucketName,
      queueUrl: jobs.queueUrl,
      secretIds,
      quoteSeconds,
    };
    const context = { deployment, table, bucket, jobs, deadLetters, logRetention };
    const functions = {
      api: createFunction(this, 'api', context),
      solver: createFunction(this, 'solver', context, solverMemoryMb),
      scheduler: createFunction(this, 'scheduler', context),
    };
    const restApi = createRestApi(this, { name, handler: functions.api, requestsPerSecond });
    solveOnJob(jobs, functions.solver, solverConcurrency);
    recomputeDaily(this, functions.scheduler, deadLetters);
    sweepEveryMinute(this, functions.scheduler);
    const { topic, dashboard } = new Monitoring(this, 'Monitoring', {
      name,
      restApi,
      functions,
      table,
      jobs,
      deadLetters,
    });
    if (props.alarmEmail) topic.addSubscription(new EmailSubscription(props.alarmEmail));

    this.url = restApi.url;
    this.restApi = restApi;
    this.adminKey = admin;
    this.salesKey = sales;
    this.table = table;
    this.bucket = bucket;
    this.alarmTopic = topic;

    const read = ({ secretArn }: ISecret): string =>
      `aws secretsmanager get-secret-value --region ${Stack.of(this).region} --secret-id ${secretArn} --query SecretString --output text`;
    const outputs = {
      Url: this.url,
      ConsoleUrl: restApi.urlForPath('/console'),
      ReadAdminKey: read(admin),
      ReadSalesKey: read(sales),
      SigningSecretArn: signing.secretArn,
      TableName: table.tableName,
      BucketName: bucket.bucketName,
      DashboardName: dashboard.dashboardName,
      DeadLetterQueueUrl: deadLetters.queueUrl,
    };
    for (const [outputId, value] of Object.entries(outputs)) new CfnOutput(this, outputId, { value });
  }
}
