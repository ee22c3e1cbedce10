import { randomUUID } from 'node:crypto';
import type { Context } from 'hono';
import { routePath } from 'hono/route';
import { show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import type { OfficeServices } from '../office/services.ts';
import type { App, AppEnv } from './endpoint.ts';
import { isForCaller, problemOf, problemResponse } from './problem.ts';

function methodsOf(app: App, path: string): string[] {
  const isServed = (method: string): boolean =>
    app.router.match(method, path)[0].some(([[, route]]) => route.method === method);
  return ['GET', 'PUT', 'POST', 'PATCH', 'DELETE'].filter(isServed);
}

/** What surrounds every request: an id, a line in the log, metrics, and problem JSON for whatever is thrown. */
export function boundary(app: App, services: OfficeServices): void {
  const { log, metrics } = services;

  app.use((c, next) => {
    const requestId = c.env?.requestContext?.requestId ?? randomUUID();
    c.set('keys', services.keys);
    return log.forRequest(requestId, async () => {
      const startedAt = performance.now();
      await next();
      const { headers, status } = c.res;
      headers.set('X-Request-Id', requestId);
      headers.set('X-Content-Type-Options', 'nosniff');
      if (!headers.has('Cache-Control')) headers.set('Cache-Control', 'no-store');
      // No header, query or body, and no unknown path: any of them may hold a key or a passenger's name.
      log.info('request', {
        method: c.req.method,
        endpoint: routePath(c, -1),
        id: c.get('subject'),
        role: c.get('role'),
        status,
        code: c.get('problem'),
        milliseconds: Math.round(performance.now() - startedAt),
      });
      metrics.flush();
    });
  });

  const answer = (error: Error, c: Context<AppEnv>): Response => {
    const problem = problemOf(error);
    c.set('problem', problem.code);
    if (problem.code === 'unavailable') {
      log.error(isForCaller(error) ? error.message : 'a request failed', { error });
      metrics.count('faults');
    }
    return problemResponse(problem);
  };
  app.onError(answer);
  app.notFound((c) => {
    const allowed = methodsOf(app, c.req.path).join(', ');
    if (allowed !== '') {
      const response = answer(
        new Refusal('method-not-allowed', `${show(c.req.path)} takes ${allowed}, not ${c.req.method}`),
        c,
      );
      response.headers.set('Allow', allowed);
      return response;
    }
    const detail = `there is no ${c.req.method} ${show(c.req.path)}; /v1/openapi.json lists what there is`;
    return answer(new Refusal('not-found', detail), c);
  });
}
