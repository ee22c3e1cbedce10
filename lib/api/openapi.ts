import { OpenAPIHono, type RouteConfig } from '@hono/zod-openapi';
import { z } from 'zod';
import type { Role } from '../office/keys.ts';
import { rolesOf } from './access.ts';
import type { Answer, Endpoint } from './declaration.ts';
import { PROBLEM_TYPE, PROBLEMS, type ProblemCode, problemSchema } from './problem.ts';

const KEYS: Record<Role, string> = {
  sales: "May quote, book, order and read departures. It belongs on the booking site's server, never in a browser.",
  clerk: "May do what a sales key may, book at the operator's price, and list bookings and passengers.",
  viewer: 'May read all that an admin key may, but for keys, and ask for previews of prices. It changes nothing.',
  admin: 'May do everything.',
};

const conditionHeaders = z.object({
  'If-Match': z.string().optional().describe('Write only if this is still the ETag.'),
  'If-None-Match': z.string().optional().describe('With `*`, write only if it does not exist.'),
});

function problemsOf(endpoint: Endpoint): Set<ProblemCode> {
  const { key, params, query, body, conditional, problems = [] } = endpoint;
  const implied: [unknown, ProblemCode][] = [
    [params ?? query ?? body, 'invalid-request'],
    [key !== 'none', 'unauthorized'],
    [key !== 'none' && rolesOf(endpoint).length < Object.keys(KEYS).length, 'forbidden'],
    [conditional, 'precondition-failed'],
    [body, 'too-large'],
    [key !== 'none', 'unavailable'],
  ];
  return new Set([...implied.flatMap(([applies, code]) => (applies ? [code] : [])), ...problems]);
}

function describeAnswer({ description, schema, mediaType = 'application/json' }: Answer) {
  return { description, ...(schema && { content: { [mediaType]: { schema } } }) };
}

function describeEndpoint(endpoint: Endpoint): RouteConfig {
  const { method, path, name, summary, params, query, conditional, optionalBody } = endpoint;
  const body = endpoint.documentedBody ?? endpoint.body;
  const answers = new Map(Object.entries(endpoint.responses));
  for (const code of problemsOf(endpoint)) {
    const status = String(PROBLEMS[code].status);
    const description = [answers.get(status)?.description, `\`${code}\``].filter(Boolean).join(', ');
    answers.set(status, { description, schema: problemSchema, mediaType: PROBLEM_TYPE });
  }
  const bodyTypes = ['application/json', ...(method === 'patch' ? ['application/merge-patch+json'] : [])];
  return {
    method,
    path,
    operationId: name,
    summary,
    tags: [path.split('/')[2]],
    security: rolesOf(endpoint).map((role) => ({ [`${role}Key`]: [] })),
    request: {
      params,
      query,
      headers: conditional ? conditionHeaders : undefined,
      body: body && {
        required: !optionalBody,
        content: Object.fromEntries(bodyTypes.map((type) => [type, { schema: body }])),
      },
    },
    responses: Object.fromEntries([...answers].map(([status, answer]) => [status, describeAnswer(answer)])),
  };
}

export function openApiDocument(endpoints: readonly Endpoint[]): object {
  const app = new OpenAPIHono();
  for (const endpoint of endpoints) app.openAPIRegistry.registerPath(describeEndpoint(endpoint));
  for (const [role, description] of Object.entries(KEYS)) {
    app.openAPIRegistry.registerComponent('securitySchemes', `${role}Key`, {
      type: 'http',
      scheme: 'bearer',
      description,
    });
  }
  return app.getOpenAPI31Document({
    openapi: '3.1.0',
    info: { title: 'Fareline', version: '1', description: 'Dynamic ticket prices for shuttles, coaches and trains.' },
    // Relative to this document, so that it holds behind any stage or base path.
    servers: [{ url: '..' }],
  });
}
