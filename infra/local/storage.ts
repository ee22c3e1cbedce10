import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { S3Client } from '@aws-sdk/client-s3';
import { ENV } from '../../lib/aws/settings.ts';
import { dynamoDbServer, ensureTable, upgradeTable } from './dynamodb.ts';
import { closeServer, listenOnLoopback, requireToken } from './loopback.ts';
import { s3Server } from './s3.ts';
import { type Message, sqsServer } from './sqs.ts';

export interface StorageOptions {
  /** Where the data is kept. Without it, nothing outlives `close()`. */
  readonly folder?: string;
  /** Refuse callers who lack this run's session token. The servers check no signatures, and any web page can reach them. */
  readonly guarded?: boolean;
  readonly tableName?: string;
  readonly bucketName?: string;
}

/** DynamoDB, S3 and SQS on loopback, with the service's table, bucket and queue. */
export interface Storage {
  readonly tableName: string;
  readonly bucketName: string;
  readonly dynamoDbEndpoint: string;
  readonly s3Endpoint: string;
  readonly sqsEndpoint: string;
  readonly queueUrl: string;
  readonly region: string;
  readonly credentials: { accessKeyId: string; secretAccessKey: string; sessionToken: string };
  /** The variables that point any AWS SDK client at these servers, and a function at the queue. */
  readonly environment: Readonly<Record<string, string>>;
  readonly dynamoDb: DynamoDBClient;
  readonly s3: S3Client;
  /** Names who takes the queue's messages. The sender waits for it. */
  onMessage(take: (message: Message) => unknown): void;
  close(): Promise<void>;
}

const REGION = 'us-east-1';

export async function startStorage(options: StorageOptions = {}): Promise<Storage> {
  const { folder, tableName = 'fareline', bucketName = 'fareline' } = options;
  // The SDK's notice about future Node versions is for maintainers: the lockfile holds one that works.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const objectFolder = folder ? join(folder, 's3') : await mkdtemp(join(tmpdir(), 'fareline-s3-'));
  await mkdir(objectFolder, { recursive: true });

  const itemFolder = folder && join(folder, 'dynamodb');
  if (itemFolder) await upgradeTable(itemFolder, tableName);

  let takeMessage = (_: Message): unknown => undefined;
  const servers = [
    dynamoDbServer(itemFolder),
    await s3Server(objectFolder, bucketName),
    sqsServer((message) => takeMessage(message)),
  ];
  // s3rver knows only this one key.
  const credentials = { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER', sessionToken: randomUUID() };
  if (options.guarded) for (const server of servers) requireToken(server, credentials.sessionToken);
  const [dynamoDbEndpoint, s3Endpoint, sqsEndpoint] = await Promise.all(
    servers.map((server) => listenOnLoopback(server)),
  );
  const queueUrl = `${sqsEndpoint}/000000000000/jobs`;

  // Everything is spelled out, so that no AWS profile on this machine has a say.
  const config = {
    region: REGION,
    credentials: { ...credentials },
    defaultsMode: 'standard',
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
  } as const;
  const dynamoDb = new DynamoDBClient({ ...config, endpoint: dynamoDbEndpoint });
  const s3 = new S3Client({ ...config, endpoint: s3Endpoint, forcePathStyle: true });
  await ensureTable(dynamoDb, tableName);

  return {
    tableName,
    bucketName,
    dynamoDbEndpoint,
    s3Endpoint,
    sqsEndpoint,
    queueUrl,
    region: REGION,
    credentials,
    environment: {
      AWS_REGION: REGION,
      AWS_ACCESS_KEY_ID: credentials.accessKeyId,
      AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
      AWS_SESSION_TOKEN: credentials.sessionToken,
      AWS_ENDPOINT_URL_DYNAMODB: dynamoDbEndpoint,
      AWS_ENDPOINT_URL_S3: s3Endpoint,
      AWS_ENDPOINT_URL_SQS: sqsEndpoint,
      [ENV.queue]: queueUrl,
      AWS_CONFIG_FILE: join(objectFolder, 'no-profile'),
      AWS_SHARED_CREDENTIALS_FILE: join(objectFolder, 'no-profile'),
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    },
    dynamoDb,
    s3,
    onMessage(take) {
      takeMessage = take;
    },
    async close() {
      dynamoDb.destroy();
      s3.destroy();
      await Promise.all(servers.map(closeServer));
      if (!folder) await rm(objectFolder, { recursive: true, force: true });
    },
  };
}
