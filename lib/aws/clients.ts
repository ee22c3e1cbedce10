import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { S3Client } from '@aws-sdk/client-s3';
import { SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { SQSClient } from '@aws-sdk/client-sqs';
import type { Environment } from './settings.ts';

export interface Clients {
  readonly dynamoDb: DynamoDBClient;
  readonly s3: S3Client;
  readonly sqs: SQSClient;
  readonly secretsManager: SecretsManagerClient;
}

/** The SDK waits for ever by default. Three tries of this length end within API Gateway's 29 s. */
const SILENCE_MS = 5_500;
/** An emulator shares the machine, and under a burst it is slow rather than gone. Trying again would only add to it. */
const EMULATOR_SILENCE_MS = 60_000;
/** After a longer pause, a new connection costs less than finding out whether an old one still works. */
const IDLE_MS = 30_000;

/**
 * Keeps connections alive, but not stale ones. While Lambda freezes a process, the other end drops them unnoticed, and
 * each would then use up one of a call's tries. So the idle ones all go after a pause, and when any connection fails.
 */
function connections() {
  // No limit on sockets: time spent waiting for one would count against the connection's.
  const agents = { httpAgent: new HttpAgent({ keepAlive: true }), httpsAgent: new HttpsAgent({ keepAlive: true }) };
  let usedAt = Date.now();
  const dropIdle = (): void => {
    const idle = Object.values(agents).flatMap((agent) => Object.values(agent.freeSockets).flat());
    for (const socket of idle) socket?.destroy();
  };
  const aroundEachTry =
    <Args, Result>(next: (args: Args) => Promise<Result>) =>
    (args: Args): Promise<Result> => {
      if (Date.now() - usedAt > IDLE_MS) dropIdle();
      usedAt = Date.now();
      return next(args).catch((error: unknown) => {
        dropIdle();
        throw error;
      });
    };
  return { agents, aroundEachTry };
}

function configFor(service: string, env: Environment, agents: object) {
  const endpoint = env[`AWS_ENDPOINT_URL_${service}`] || env.AWS_ENDPOINT_URL;
  const silenceMs = endpoint ? EMULATOR_SILENCE_MS : SILENCE_MS;
  const common = {
    region: env.AWS_REGION,
    maxAttempts: 3,
    // Else the SDK builds its chain of middleware anew for each of a quote's two calls.
    cacheMiddleware: service === 'DYNAMODB',
    requestHandler: { connectionTimeout: silenceMs, socketTimeout: silenceMs, ...agents },
  };
  if (!endpoint) return common;
  // For an emulator everything is spelled out, so that no AWS profile has a say and no real account is looked for.
  return {
    ...common,
    endpoint,
    forcePathStyle: true,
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
  function create<Client extends Clients[keyof Clients]>(service: string, Kind: new (config: object) => Client) {
    const { agents, aroundEachTry } = connections();
    const client = new Kind(configFor(service, env, agents));
    // Innermost, where only the connection can fail: an error that the service answers with is made further out.
    (client as DynamoDBClient).middlewareStack.add(aroundEachTry, { step: 'deserialize', priority: 'low' });
    return client;
  }
  return {
    dynamoDb: create('DYNAMODB', DynamoDBClient),
    s3: create('S3', S3Client),
    sqs: create('SQS', SQSClient),
    secretsManager: create('SECRETS_MANAGER', SecretsManagerClient),
  };
}
