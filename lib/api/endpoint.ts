import type { Context, Hono } from 'hono';
import { z } from 'zod';
import { InputError } from '../common/input-error.ts';
import type { Precondition } from '../common/precondition.ts';
import { validate } from '../common/validate.ts';
import type { Caller, Keys, Role } from '../office/keys.ts';
import { authorize, identify } from './access.ts';
import type { Endpoint } from './declaration.ts';
import { readPrecondition } from './etag.ts';
import { readJson, readQuery } from './request.ts';

/** Enough for a departure with an override on each of 2,016 relations. */
const BODY_BYTES = 2 ** 20;

export interface AppEnv {
  /** The gateway has read the whole body already, so it comes as bytes, which cost less than a Request's stream. */
  Bindings: { requestContext?: { requestId?: string }; body: Uint8Array };
  /** All but the keys are for the request's line in the log. */
  Variables: { keys: Keys; role?: Role; subject?: string; problem?: string };
}

export type App = Hono<AppEnv> & { readonly endpoints: Endpoint[] };

export interface Input<Params, Query, Body> extends Caller {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  readonly precondition: Precondition;
}

/** Where no key is needed. */
const ANYONE: Caller = { actor: 'anyone', role: 'sales' };
const NO_FIELDS = z.strictObject({});

/** An endpoint that takes no body refuses one with fields, whose sender expects them to count. */
function readBody(bytes: Uint8Array, { method, body, optionalBody, bodyBytes = BODY_BYTES }: Endpoint): unknown {
  if (method === 'get') return undefined;
  const json = readJson(bytes, bodyBytes) ?? (optionalBody || !body ? {} : undefined);
  if (typeof json === 'object' && !Array.isArray(json)) {
    return validate(body ?? NO_FIELDS, json, bytes.length);
  }
  throw new InputError(`the body ${bytes.length === 0 ? 'is missing; it ' : ''}must be a JSON object`);
}

async function isPreview(bytes: Uint8Array): Promise<boolean> {
  try {
    return z.object({ preview: z.literal(true) }).safeParse(readJson(bytes, BODY_BYTES)).success;
  } catch {
    return false;
  }
}

/** The handler answers, or throws a Refusal or an InputError. */
export function addEndpoint<Params = undefined, Query = undefined, Body = undefined>(
  app: App,
  endpoint: Endpoint<Params, Query, Body>,
  handler: (c: Context<AppEnv>, input: Input<Params, Query, Body>) => Response | Promise<Response>,
): void {
  const { method, path, key, params, query } = endpoint;
  app.endpoints.push(endpoint);
  // Not the validators of @hono/zod-openapi: they insist on a Content-Type, and know nothing of our messages.
  app.on(method, path.replaceAll(/\{(\w+)\}/g, ':$1'), async (c) => {
    let caller = ANYONE;
    if (key !== 'none') {
      caller = await identify(c.get('keys'), c.req.header('Authorization'));
      c.set('role', caller.role);
      await authorize(endpoint, caller.role, () => isPreview(c.env.body));
    }
    c.set('subject', c.req.param('id')?.slice(0, 200));
    return handler(c, {
      actor: caller.actor,
      role: caller.role,
      params: (params && validate(params, c.req.param())) as Params,
      query: (query && validate(query, readQuery(c.req))) as Query,
      body: readBody(c.env.body, endpoint) as Body,
      precondition: readPrecondition(c.req),
    });
  });
}
