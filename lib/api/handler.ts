import type { APIGatewayProxyEvent, APIGatewayProxyResult } from 'aws-lambda';
import { handle, type LambdaEvent } from 'hono/aws-lambda';
import type { OfficeServices } from '../office/services.ts';
import { createApp } from './app.ts';

/** The event as the app wants it: the path within the API, and nothing that a fetch Request refuses. */
function normalize(event: APIGatewayProxyEvent): LambdaEvent {
  // Under a custom domain `path` begins with the base path. The proxy parameter never does.
  const proxy = event.resource === '/{proxy+}' ? event.pathParameters?.proxy : undefined;
  const path = proxy === undefined ? (event.resource === '/' ? '/' : event.path) : `/${proxy}`;
  const slash = event.path.endsWith('/') && !path.endsWith('/') ? '/' : '';
  return {
    ...event,
    path: (path + slash).replaceAll(/[?#\\]/g, encodeURIComponent),
    body: event.httpMethod === 'GET' || event.httpMethod === 'HEAD' ? null : event.body,
    requestContext: { ...event.requestContext, domainName: event.requestContext?.domainName ?? 'localhost' },
  } as unknown as LambdaEvent;
}

/** The API for a REST API's proxy events. */
export function apiHandler(services: OfficeServices): (event: APIGatewayProxyEvent) => Promise<APIGatewayProxyResult> {
  const handler = handle(createApp(services));
  return (event) => handler(normalize(event)) as Promise<APIGatewayProxyResult>;
}
