import { randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { APIGatewayProxyEvent, APIGatewayProxyResult } from 'aws-lambda';
import type { Problem } from '../../lib/api/problem.ts';
import { GATEWAY_PROBLEMS, problemHeaders } from '../gateway.ts';

/** Lambda takes an event of 6 MB, and base64 makes four bytes of three. */
const MOST_BODY_BYTES = 4.5 * 2 ** 20;

function grouped(pairs: Iterable<[string, string]>) {
  const lists = new Map<string, string[]>();
  for (const [name, value] of pairs) lists.set(name, [...(lists.get(name) ?? []), value]);
  return {
    all: Object.fromEntries(lists),
    last: Object.fromEntries([...lists].map(([name, values]) => [name, values[values.length - 1]])),
  };
}

/** The event that a REST API with a `{proxy+}` resource sends for this request. */
function proxyEvent(request: IncomingMessage, body: Buffer, stage: string): APIGatewayProxyEvent {
  const { rawHeaders, method: httpMethod = 'GET', url = '/' } = request;
  const [, target, search] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const path = target.slice(stage.length) || '/';
  const headers = grouped(
    rawHeaders.flatMap((name, at): [string, string][] => (at % 2 ? [] : [[name, rawHeaders[at + 1]]])),
  );
  const query = search ? grouped(new URLSearchParams(search)) : undefined;
  const hasBody = body.length > 0 && httpMethod !== 'GET' && httpMethod !== 'HEAD';
  const resource = path === '/' ? '/' : '/{proxy+}';
  return {
    resource,
    path,
    httpMethod,
    headers: headers.last,
    multiValueHeaders: headers.all,
    queryStringParameters: query?.last ?? null,
    multiValueQueryStringParameters: query?.all ?? null,
    pathParameters: path === '/' ? null : { proxy: path.slice(1) },
    stageVariables: null,
    body: hasBody ? body.toString('base64') : null,
    isBase64Encoded: hasBody,
    requestContext: {
      accountId: '000000000000',
      apiId: 'local',
      authorizer: undefined,
      domainName: `127.0.0.1:${request.socket.localPort}`,
      httpMethod,
      identity: {
        sourceIp: '127.0.0.1',
        userAgent: request.headers['user-agent'] ?? null,
      } as APIGatewayProxyEvent['requestContext']['identity'],
      path: target,
      protocol: `HTTP/${request.httpVersion}`,
      requestId: randomUUID(),
      requestTimeEpoch: Date.now(),
      resourceId: 'local',
      resourcePath: resource,
      stage: stage.slice(1) || 'local',
    },
  };
}

/** The body, or `undefined` as soon as it is known to be too large. The rest is still read, so that the refusal arrives. */
function readBody(request: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    if (Number(request.headers['content-length']) > MOST_BODY_BYTES) resolve(undefined);
    request.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > MOST_BODY_BYTES) resolve(undefined);
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks))).on('error', reject);
  });
}

function refuse(response: ServerResponse, problem: Problem): void {
  response.writeHead(problem.status, problemHeaders(problem)).end(JSON.stringify(problem));
}

function answer(response: ServerResponse, result: APIGatewayProxyResult): void {
  response.statusCode = result.statusCode;
  for (const [name, value] of Object.entries(result.headers ?? {})) response.setHeader(name, String(value));
  for (const [name, values] of Object.entries(result.multiValueHeaders ?? {}))
    response.setHeader(name, values.map(String));
  response.end(Buffer.from(result.body, result.isBase64Encoded ? 'base64' : 'utf8'));
}

/** API Gateway's part: HTTP requests become proxy events. `stage` is a path prefix, such as `/live`. */
export function gateway(
  invoke: (event: APIGatewayProxyEvent) => Promise<APIGatewayProxyResult>,
  stage = '',
): RequestListener {
  return async (request, response) => {
    try {
      const body = await readBody(request);
      if (!body) refuse(response, GATEWAY_PROBLEMS.tooLarge);
      else if (!request.url?.startsWith(`${stage}/`)) refuse(response, GATEWAY_PROBLEMS.notFound);
      else answer(response, await invoke(proxyEvent(request, body, stage)));
    } catch {
      refuse(response, GATEWAY_PROBLEMS.unavailable);
    }
  };
}
