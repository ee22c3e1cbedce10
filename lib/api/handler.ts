// Between a REST API's proxy events and the app's requests and responses.
import type { APIGatewayProxyEvent, APIGatewayProxyResult } from 'aws-lambda';
import { InputError } from '../common/input-error.ts';
import { createApp } from './app.ts';
import { problemOf, problemResponse } from './problem.ts';
import { textOf } from './quick-json.ts';

type Values = Readonly<Record<string, string | readonly string[] | undefined>>;

function appendAll<List extends Headers | URLSearchParams>(
  list: List,
  values: Values | null,
  clean = (value: string) => value,
): List {
  for (const [name, given = []] of Object.entries(values ?? {})) {
    for (const value of typeof given === 'string' ? [given] : given) list.append(name, clean(value));
  }
  return list;
}

/** The gateway passes on any text, and a header takes only bytes. */
const asAscii = (value: string): string =>
  value.replaceAll(/[^\t -~]+/g, (text) => Buffer.from(text).toString('hex').replaceAll(/../g, '%$&'));

function pathOf({ resource, path, pathParameters }: APIGatewayProxyEvent): string {
  // Under a custom domain `path` begins with the base path. The proxy parameter never does.
  const proxy = resource === '/{proxy+}' ? pathParameters?.proxy : undefined;
  const own = proxy === undefined ? (resource === '/' ? '/' : path) : `/${proxy}`;
  const slash = path.endsWith('/') && !own.endsWith('/') ? '/' : '';
  return (own + slash).replaceAll(/[?#\\]/g, encodeURIComponent);
}

/** The three parts of a Request that the app reads. A whole one takes longer to make than a quote takes to price. */
function requestOf(event: APIGatewayProxyEvent): Request {
  // Nothing reads the host: links are relative, so that they hold behind any stage or domain.
  const url = new URL(`https://localhost${pathOf(event)}`);
  const query = event.multiValueQueryStringParameters ?? event.queryStringParameters;
  if (query) url.search = String(appendAll(new URLSearchParams(), query));
  const headers = appendAll(new Headers(), { ...event.headers, ...event.multiValueHeaders }, asAscii);
  return { url: url.href, method: event.httpMethod, headers } as Request;
}

/** Every answer is text. */
async function resultOf(response: Response, event: APIGatewayProxyEvent): Promise<APIGatewayProxyResult> {
  const result = { statusCode: response.status, body: await textOf(response), isBase64Encoded: false };
  if (!event.multiValueHeaders) return { headers: Object.fromEntries(response.headers), ...result };
  const multiValueHeaders: Record<string, string[]> = {};
  for (const [name, value] of response.headers) multiValueHeaders[name] = [value];
  return { multiValueHeaders, ...result };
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
      const refusal = new InputError("the name of one of the request's headers is not allowed", { cause });
      return resultOf(problemResponse(problemOf(refusal)), event);
    }
    const body = Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8');
    return resultOf(await app.fetch(request, { requestContext: event.requestContext, body }), event);
  };
}
