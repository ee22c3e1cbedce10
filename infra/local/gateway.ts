import { randomUUID } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { APIGatewayProxyEvent, APIGatewayProxyResult } from 'aws-lambda';
import type { Problem } from '../../lib/api/problem.ts';
import { GATEWAY_PROBLEMS, GATEWAY_TIMEOUT_SECONDS, problemHeaders } from '../gateway.ts';

/** Of an event and of a result, as JSON. */
const LAMBDA_BYTES = 6 * 2 ** 20;
/** Base64 makes four bytes of three. */
const MOST_BODY_BYTES = (LAMBDA_BYTES * 3) / 4;
const MOST_URL_LENGTH = 10_240;

/** JSON writes a character in six bytes at most, so a short body needs no closer look. */
const isTooLarge = (payload: { body: string | null }): boolean =>
  (payload.body?.length ?? 0) > LAMBDA_BYTES / 7 && Buffer.byteLength(JSON.stringify(payload)) > LAMBDA_BYTES;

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

interface GatewayOptions {
  readonly timeoutSeconds?: number;
  /** Hears why a function's answer was not passed on. */
  readonly onFault?: (message: string) => void;
}

/** API Gateway's part, with its limits and Lambda's: HTTP requests become proxy events. `stage` is a path prefix. */
export function gateway(
  invoke: (event: APIGatewayProxyEvent, abandoned: () => boolean) => Promise<APIGatewayProxyResult>,
  stage = '',
  { timeoutSeconds = GATEWAY_TIMEOUT_SECONDS, onFault }: GatewayOptions = {},
): RequestListener {
  return async (request, response) => {
    const { url = '' } = request;
    const fail = (why: string): void => {
      onFault?.(`a ${request.method} request ${why}`);
      refuse(response, GATEWAY_PROBLEMS.unavailable);
    };
    let timer: NodeJS.Timeout | undefined;
    try {
      const body = await readBody(request);
      if (url.length > MOST_URL_LENGTH) return refuse(response, GATEWAY_PROBLEMS.invalid);
      if (!url.startsWith(`${stage}/`)) return refuse(response, GATEWAY_PROBLEMS.notFound);
      const event = body && proxyEvent(request, body, stage);
      if (!event || isTooLarge(event)) return refuse(response, GATEWAY_PROBLEMS.tooLarge);

      timer = setTimeout(fail, timeoutSeconds * 1000, `got no answer within ${timeoutSeconds} s`);
      const result = await invoke(event, () => response.headersSent);
      if (response.headersSent) return;
      if (isTooLarge(result)) fail("got an answer larger than Lambda's 6 MB");
      else answer(response, result);
    } catch {
      if (!response.headersSent) refuse(response, GATEWAY_PROBLEMS.unavailable);
    } finally {
      clearTimeout(timer);
    }
  };
}
