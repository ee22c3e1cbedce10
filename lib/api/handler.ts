// Between a REST API's proxy events and the app's requests and responses.
import type { APIGatewayProxyEvent, APIGatewayProxyResult } from 'aws-lambda';
import { InputError } from '../common/input-error.ts';
import { createApp } from './app.ts';
import { problemOf, problemResponse } from './problem.ts';

type Values = Readonly<Record<string, string | readonly string[] | undefined>>;

function pairsIn(values: Values | null | undefined): [string, string][] {
  return Object.entries(values ?? {}).flatMap(([name, value = []]) =>
    [value].flat().map((each): [string, string] => [name, each]),
  );
}

function pathOf({ resource, path, pathParameters }: APIGatewayProxyEvent): string {
  // Under a custom domain `path` begins with the base path. The proxy parameter never does.
  const proxy = resource === '/{proxy+}' ? pathParameters?.proxy : undefined;
  const own = proxy === undefined ? (resource === '/' ? '/' : path) : `/${proxy}`;
  const slash = path.endsWith('/') && !own.endsWith('/') ? '/' : '';
  return (own + slash).replaceAll(/[?#\\]/g, encodeURIComponent);
}

function requestOf(event: APIGatewayProxyEvent): Request {
  const query = new URLSearchParams(pairsIn(event.multiValueQueryStringParameters ?? event.queryStringParameters));
  // The gateway passes on any text, and a Request takes only bytes.
  const headers = pairsIn({ ...event.headers, ...event.multiValueHeaders }).map(([name, value]): [string, string] => [
    name,
    value.replaceAll(/[^\t -~]+/g, (text) => Buffer.from(text).toString('hex').replaceAll(/../g, '%$&')),
  ]);
  // Nothing reads the host: links are relative, so that they hold behind any stage or domain.
  return new Request(`https://localhost${pathOf(event)}${query.size > 0 ? `?${query}` : ''}`, {
    method: event.httpMethod,
    headers,
  });
}

/** Every answer is text. */
async function resultOf(response: Response, event: APIGatewayProxyEvent): Promise<APIGatewayProxyResult> {
  const pairs = [...response.headers];
  return {
    statusCode: response.status,
    ...(event.multiValueHeaders
      ? { multiValueHeaders: Object.fromEntries(pairs.map(([name, value]) => [name, [value]])) }
      : { headers: Object.fromEntries(pairs) }),
    // Not `text()`, which drops a byte order mark.
    body: Buffer.from(await response.arrayBuffer()).toString(),
    isBase64Encoded: false,
  };
}

export function apiHandler(services: Parameters<typeof createApp>[0] & { forget(): void }) {
  const app = createApp(services);
  let changes: string | undefined;

  return async (event: APIGatewayProxyEvent): Promise<APIGatewayProxyResult> => {
    // The local gateway counts what its other instances may have changed, so that a change shows at once.
    if (event.stageVariables?.changes !== changes) services.forget();
    changes = event.stageVariables?.changes;

    let request: Request;
    try {
      request = requestOf(event);
    } catch (cause) {
      const refusal = new InputError("the request's method or one of its headers is not allowed", { cause });
      return resultOf(problemResponse(problemOf(refusal)), event);
    }
    const body = Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8');
    return resultOf(await app.fetch(request, { requestContext: event.requestContext, body }), event);
  };
}
