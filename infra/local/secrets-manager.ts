import type { Server } from 'node:http';
import type { SecretVersions } from '../../lib/sales/secrets.ts';
import { jsonService } from './json-service.ts';

/** The one call of Secrets Manager that the functions make. */
export function secretsManagerServer(read: (secretId: string) => Promise<SecretVersions | undefined>): Server {
  return jsonService('application/x-amz-json-1.1', {
    async 'secretsmanager.GetSecretValue'({ SecretId, VersionStage = 'AWSCURRENT' }) {
      const { current, previous, rotatedAt = 0 } = (await read(SecretId)) ?? {};
      const SecretString = VersionStage === 'AWSCURRENT' ? current : VersionStage === 'AWSPREVIOUS' && previous;
      if (!SecretString) return { __type: 'ResourceNotFoundException' };
      return { Name: SecretId, SecretString, VersionStages: [VersionStage], CreatedDate: rotatedAt / 1000 };
    },
  });
}
