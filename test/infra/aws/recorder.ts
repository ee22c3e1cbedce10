import { createServer, request as forward } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { closeServer, listenOnLoopback } from '../../../infra/local/loopback.ts';
import { bucketArn, tableArn } from './template.ts';

const S3_ACTIONS = { GET: 'GetObject', HEAD: 'GetObject', PUT: 'PutObject', DELETE: 'DeleteObject' };

/** The service that a request is for, and what IAM would be asked about it. */
function describe(request, body) {
  const [service, operation] = (request.headers['x-amz-target'] ?? 's3').split('.');
  if (service === 's3') {
    const path = decodeURIComponent(request.url.slice(1).split('?')[0]).replace(/\/$/, '');
    const action = path.includes('/') ? S3_ACTIONS[request.method] : 'ListBucket';
    return ['s3', [{ action: `s3:${action}`, resource: bucketArn(path) }]];
  }
  const { SecretId, QueueUrl, TableName, IndexName, RequestItems } = JSON.parse(body);
  if (service === 'secretsmanager') return [service, [{ action: `${service}:${operation}`, resource: SecretId }]];
  if (service === 'AmazonSQS') return ['sqs', [{ action: `sqs:${operation}`, resource: `arn:${QueueUrl}` }]];
  const tables = TableName ? [TableName + (IndexName ? `/index/${IndexName}` : '')] : Object.keys(RequestItems);
  return ['dynamodb', tables.map((table) => ({ action: `dynamodb:${operation}`, resource: tableArn(table) }))];
}

/** One function's way to AWS: passes each call on to the local server of its service, and notes what it needs from IAM. */
export async function startRecorder(endpoints) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    const [service, needs] = describe(request, body);
    calls.push(...needs);
    const { expect: _, ...headers } = request.headers;
    forward(endpoints[service] + request.url, { method: request.method, headers }, (answer) => {
      // S3 tells only those who may list the bucket that an object is missing.
      if (service === 's3' && answer.statusCode === 404)
        calls.push({ action: 's3:ListBucket', resource: needs[0].resource.split('/')[0] });
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    })
      .on('error', () => response.destroy())
      .end(body);
  });
  return { calls, url: await listenOnLoopback(server), close: () => closeServer(server) };
}
