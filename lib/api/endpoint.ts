import type { OpenAPIHono } from '@hono/zod-openapi';
import type { Context } from 'hono';
import type { z } from 'zod';
import { InputError } from '../common/input-error.ts';
import type { Precondition } from '../common/precondition.ts';
import { validate } from '../common/validate.ts';
import type { Services } from '../sales/services.ts';
import { readPrecondition } from './etag.ts';
import { authorize, type Role } from './keys.ts';
import { describeEndpoint } from './openapi.ts';
import type { ProblemCode } from './problem.ts';
import { readJson, readQuery } from './request.ts';

/** Enough for a departure with an override on each of 2,016 relations. */
const BODY_BYTES = 2 ** 20;

export interface AppEnv {
  Bindings: { requestContext?: { requestId?: string } };
  /** All but the services are for the request's line in the log. */
  Variables: { services: Services; role?: Role; subject?: string; problem?: string };
}

export type App = OpenAPIHono<AppEnv>;

export interface Answer {
  readonly description: string;
  readonly schema?: z.ZodType;
  /** Default JSON. */
  readonly mediaType?: string;
}

/** One declaration gives an endpoint its key check, its validation and its entry in the OpenAPI document. */
export interface Endpoint<Params = unknown, Query = unknown, Body = unknown> {
  readonly method: 'get' | 'put' | 'post' | 'patch' | 'delete';
  /** Such as `/v1/routes/{id}`. */
  readonly path: string;
  /** The operation's name in generated clients. */
  readonly name: string;
  readonly summary: string;
  /** The least key that may call it. */
  readonly key: Role | 'none';
  readonly params?: z.ZodObject & z.ZodType<Params>;
  readonly query?: z.ZodObject & z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** The body's schema in the OpenAPI document, where the handler has more to check than `body` can. */
  readonly documentedBody?: z.ZodType;
  readonly bodyBytes?: number;
  /** A write that honours If-Match and If-None-Match. */
  readonly conditional?: boolean;
  readonly responses: Readonly<Record<number, Answer>>;
  /** Besides those that follow from the fields above, and `unavailable`. */
  readonly problems?: readonly ProblemCode[];
}

export interface Input<Params, Query, Body> {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  /** Undefined where no key is needed. */
  readonly role?: Role;
  readonly precondition: Precondition;
}

async function readBody<Body>(c: Context<AppEnv>, schema: z.ZodType<Body>, mostBytes: number): Promise<Body> {
  const json = await readJson(c.req, mostBytes);
  if (typeof json === 'object' && json !== null && !Array.isArray(json)) {
    return validate(schema, json, (await c.req.arrayBuffer()).byteLength);
  }
  throw new InputError(`the body ${json === undefined ? 'is missing; it ' : ''}must be a JSON object`);
}

/** The handler answers, or throws a Refusal or an InputError. */
export function addEndpoint<Params = undefined, Query = undefined, Body = undefined>(
  app: App,
  endpoint: Endpoint<Params, Query, Body>,
  handler: (c: Context<AppEnv>, input: Input<Params, Query, Body>) => Response | Promise<Response>,
): void {
  const { method, path, key, params, query, body, bodyBytes = BODY_BYTES } = endpoint;
  app.openAPIRegistry.registerPath(describeEndpoint(endpoint));
  // Not `app.openapi`: its validators insist on a Content-Type, and know nothing of our messages.
  app.on(method, path.replaceAll(/\{(\w+)\}/g, ':$1'), async (c) => {
    const role =
      key === 'none' ? undefined : await authorize(c.var.services.secrets, c.req.header('Authorization'), key);
    c.set('role', role);
    c.set('subject', c.req.param('id')?.slice(0, 200));
    return handler(c, {
      role,
      params: (params && validate(params, c.req.param())) as Params,
      query: (query && validate(query, readQuery(c.req))) as Query,
      body: (body && (await readBody(c, body, bodyBytes))) as Body,
      precondition: readPrecondition(c.req),
    });
  });
}
