import {
  GetSecretValueCommand,
  ResourceNotFoundException,
  type SecretsManagerClient,
} from '@aws-sdk/client-secrets-manager';
import type { SecretSource, SecretVersions } from '../sales/secrets.ts';
import { type Environment, required, SECRET_ENV } from './settings.ts';

async function readVersions(client: SecretsManagerClient, SecretId: string): Promise<SecretVersions> {
  const read = (VersionStage: string) => client.send(new GetSecretValueCommand({ SecretId, VersionStage }));
  // In this order: a rotation between the two reads then loses only the newest value, which is looked up on sight.
  const previous = await read('AWSPREVIOUS').catch((error: unknown) => {
    if (error instanceof ResourceNotFoundException) return undefined;
    throw error;
  });
  const current = await read('AWSCURRENT');
  // A value that was put from a file often ends in a newline, which no header can carry.
  const value = current.SecretString?.trim();
  if (!value) throw new Error(`the secret ${SecretId} holds no text`);
  return { current: value, previous: previous?.SecretString?.trim(), rotatedAt: current.CreatedDate?.getTime() };
}

/** Reads each secret from Secrets Manager if the environment has its ARN, and else from the environment itself. */
export function secretSource(client: SecretsManagerClient, env: Environment): SecretSource {
  return async (name) => {
    const { arn, current, previous } = SECRET_ENV[name];
    const secretId = env[arn];
    return secretId ? readVersions(client, secretId) : { current: required(env, current), previous: env[previous] };
  };
}
