import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AttributeType, BillingMode, ProjectionType, Table } from 'aws-cdk-lib/aws-dynamodb';
import { AnyPrincipal, Effect, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { BlockPublicAccess, Bucket, BucketEncryption, BucketPolicy, type IBucket } from 'aws-cdk-lib/aws-s3';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';
import { PREFIXES } from '../../lib/aws/settings.ts';
import { INDEXES, TABLE_SCHEMA } from '../../lib/aws/table-schema.ts';
import { makeExceptions } from './exceptions.ts';

/** As far back as DynamoDB's point-in-time recovery reaches. */
const RECOVERY = Duration.days(35);

/** Kept when the stack is deleted, but not when the deploy that made it is rolled back. */
const removalPolicy = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

function keys({ partitionKey, sortKey }: { partitionKey: string; sortKey: string }) {
  return {
    partitionKey: { name: partitionKey, type: AttributeType.STRING },
    sortKey: { name: sortKey, type: AttributeType.STRING },
  };
}

export function createTable(scope: Construct): Table {
  const table = new Table(scope, 'Table', {
    ...keys(TABLE_SCHEMA),
    timeToLiveAttribute: TABLE_SCHEMA.timeToLive,
    billingMode: BillingMode.PAY_PER_REQUEST,
    pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
    deletionProtection: true,
    // A rollback can't delete a protected table, and trying would leave the stack stuck.
    removalPolicy: RemovalPolicy.RETAIN,
  });
  for (const index of INDEXES) {
    table.addGlobalSecondaryIndex({ indexName: index.name, ...keys(index), projectionType: ProjectionType.KEYS_ONLY });
  }
  return table;
}

export function createBucket(scope: Construct): Bucket {
  const bucket = new Bucket(scope, 'Bucket', {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    versioned: true,
    lifecycleRules: [
      { noncurrentVersionExpiration: RECOVERY, expiredObjectDeleteMarker: true },
      { prefix: PREFIXES.jobs, expiration: Duration.days(14), noncurrentVersionExpiration: Duration.days(1) },
    ],
    removalPolicy,
  });
  makeExceptions(bucket, { S1: 'Only the three functions use the bucket, and they log what they do.' });
  return bucket;
}

/** A bucket that an earlier stack left. Its policy went with that stack. */
export function reviveBucket(scope: Construct, name: string): IBucket {
  // Under the ids of a new bucket's policy, so that a stack which is given its own bucket keeps the one it has.
  const bucket = Bucket.fromBucketName(scope, 'Bucket', name);
  new BucketPolicy(bucket, 'Policy', { bucket }).document.addStatements(
    new PolicyStatement({
      effect: Effect.DENY,
      principals: [new AnyPrincipal()],
      actions: ['s3:*'],
      resources: [bucket.bucketArn, bucket.arnForObjects('*')],
      conditions: { Bool: { 'aws:SecureTransport': 'false' } },
    }),
  );
  return bucket;
}

export function createSecret(scope: Construct, id: string, description: string): Secret {
  const secret = new Secret(scope, id, {
    description,
    generateSecretString: { passwordLength: 48, excludePunctuation: true },
    removalPolicy,
  });
  makeExceptions(secret, {
    SMG4: "Rotation is the operator's step, because the keys are also kept on booking sites. It needs no downtime.",
  });
  return secret;
}
