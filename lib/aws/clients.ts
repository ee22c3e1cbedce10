import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { S3Client } from '@aws-sdk/client-s3';
import { SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { Environment } from './settings.ts';

export interface Clients {
  readonly dynamoDb: DynamoDBClient;
  readonly s3: S3Client;
  readonly secretsManager: SecretsManagerClient;
}

/** The SDK waits for ever by default. Three tries of this length end within API Gateway's 29 s. */
const SILENCE_MS = 5_500;
/** An emulator shares the machine, and under a burst it is slow rather than gone. Trying again would only add to it. */
const EMULATOR_SILENCE_MS = 60_000;

function configFor(service: string, env: Environment) {
  const endpoint = env[`AWS_ENDPOINT_URL_${service}`] || env.AWS_ENDPOINT_URL;
  const silenceMs = endpoint ? EMULATOR_SILENCE_MS : SILENCE_MS;
  const common = {
    region: env.AWS_REGION,
    maxAttempts: 3,
    // No limit on sockets: time spent waiting for one would count against the connection's.
    requestHandler: {
      connectionTimeout: silenceMs,
      socketTimeout: silenceMs,
      httpAgent: { maxSockets: Number.POSITIVE_INFINITY },
      httpsAgent: { maxSockets: Number.POSITIVE_INFINITY },
    },
  };
  if (!endpoint) return { ...common, endpoint: undefined };
  // For an emulator everything is spelled out, so that no AWS profile has a say and no real account is looked for.
  return {
    ...common,
    endpoint,
    region: env.AWS_REGION ?? 'us-east-1',
    credentials: {
      accessKeyId: env.AWS_ACCESS_KEY_ID ?? 'local',
      secretAccessKey: env.AWS_SECRET_ACCESS_KEY ?? 'local',
      sessionToken: env.AWS_SESSION_TOKEN,
    },
    defaultsMode: 'standard' as const,
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
  };
}

export function createClients(env: Environment): Clients {
  const s3 = configFor('S3', env);
  return {
    dynamoDb: new DynamoDBClient(configFor('DYNAMODB', env)),
    s3: new S3Client({ ...s3, forcePathStyle: s3.endpoint !== undefined }),
    secretsManager: new SecretsManagerClient(configFor('SECRETS_MANAGER', env)),
  };
}
