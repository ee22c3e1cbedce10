import { createServer, type Server } from 'node:http';
import { json } from 'node:stream/consumers';
import type { SecretVersions } from '../../lib/sales/secrets.ts';

interface GetSecretValue {
  readonly SecretId: string;
  readonly VersionStage?: string;
}

/** The one call of Secrets Manager that the functions make, GetSecretValue. */
export function secretsManagerServer(read: (secretId: string) => Promise<SecretVersions | undefined>): Server {
  return createServer(async (request, response) => {
    const answer = (status: number, body: object): void => {
      response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(body));
    };
    try {
      if (request.headers['x-amz-target'] !== 'secretsmanager.GetSecretValue') {
        return answer(400, { __type: 'UnknownOperationException' });
      }
      const { SecretId, VersionStage = 'AWSCURRENT' } = (await json(request)) as GetSecretValue;
      const { current, previous, rotatedAt = 0 } = (await read(SecretId)) ?? {};
      const SecretString = VersionStage === 'AWSCURRENT' ? current : VersionStage === 'AWSPREVIOUS' && previous;
      if (!SecretString) return answer(400, { __type: 'ResourceNotFoundException' });
      answer(200, { Name: SecretId, SecretString, VersionStages: [VersionStage], CreatedDate: rotatedAt / 1000 });
    } catch (error) {
      answer(500, { __type: 'InternalServiceError', message: String(error) });
    }
  });
}
