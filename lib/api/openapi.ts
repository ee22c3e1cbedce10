import type { RouteConfig } from '@hono/zod-openapi';
import { z } from 'zod';
import type { Answer, App, Endpoint } from './endpoint.ts';
import { PROBLEM_TYPE, PROBLEMS, type ProblemCode, problemSchema } from './problem.ts';

const KEYS: Record<Endpoint['key'], Pick<RouteConfig, 'security'>> = {
  admin: { security: [{ adminKey: [] }] },
  sales: { security: [{ salesKey: [] }, { adminKey: [] }] },
  none: { security: [] },
};

const conditionHeaders = z.object({
  'If-Match': z.string().optional().describe('Write only if this is still the ETag.'),
  'If-None-Match': z.string().optional().describe('With `*`, write only if it does not exist.'),
});

function problemsOf({ key, params, query, body, conditional, problems = [] }: Endpoint): Set<ProblemCode> {
  const implied: [unknown, ProblemCode][] = [
    [params ?? query ?? body, 'invalid-request'],
    [key !== 'none', 'unauthorized'],
    [key === 'admin', 'forbidden'],
    [conditional, 'precondition-failed'],
    [body, 'too-large'],
    [key !== 'none', 'unavailable'],
  ];
  return new Set([...implied.flatMap(([applies, code]) => (applies ? [code] : [])), ...problems]);
}

function describeAnswer({ description, schema, mediaType = 'application/json' }: Answer) {
  return { description, ...(schema && { content: { [mediaType]: { schema } } }) };
}

export function describeEndpoint(endpoint: Endpoint): RouteConfig {
  const { method, path, name, summary, key, params, query, conditional } = endpoint;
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
    ...KEYS[key],
    request: {
      params,
      query,
      headers: conditional ? conditionHeaders : undefined,
      body: body && { required: true, content: Object.fromEntries(bodyTypes.map((type) => [type, { schema: body }])) },
    },
    responses: Object.fromEntries([...answers].map(([status, answer]) => [status, describeAnswer(answer)])),
  };
}

/** Call it once every endpoint has been added. */
export function openApiDocument(app: App): object {
  const descriptions = {
    salesKey: "May quote, book and read departures. It belongs on the booking site's server, never in a browser.",
    adminKey: 'May do everything.',
  };
  for (const [name, description] of Object.entries(descriptions)) {
    app.openAPIRegistry.registerComponent('securitySchemes', name, { type: 'http', scheme: 'bearer', description });
  }
  return app.getOpenAPI31Document({
    openapi: '3.1.0',
    info: { title: 'Fareline', version: '1', description: 'Dynamic ticket prices for shuttles, coaches and trains.' },
    // Relative to this document, so that it holds behind any stage or base path.
    servers: [{ url: '..' }],
  });
}
