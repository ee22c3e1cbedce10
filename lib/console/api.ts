import type { Issue } from '../common/input-error.ts';
import { session } from './session.ts';

/** A little over API Gateway's own limit. */
const TIMEOUT_MS = 35_000;

const OUTDATED = 'Someone else has changed this meanwhile, so nothing was saved. Go back to see their change.';

/** A problem that the service reported. Status 0 means that no answer came. */
export class ApiError extends Error {
  readonly status: number;
  readonly code?: string;
  readonly issues: readonly Issue[];

  constructor(status: number, problem: { detail?: string; code?: string; errors?: Issue[] }) {
    super(problem.detail ?? `The service answered with status ${status}.`);
    this.status = status;
    this.code = problem.code;
    this.issues = problem.errors ?? [];
  }
}

export interface Page<Item> {
  readonly items: Item[];
  readonly next?: string;
}

interface Call {
  readonly query?: Record<string, string | number | undefined>;
  /** A string is sent as it is, anything else as JSON. */
  readonly body?: unknown;
  readonly headers?: Record<string, string>;
  /** In place of the key that signed in. */
  readonly key?: string;
}

/** A template tag that escapes each value as one segment of a path. */
export const path = (parts: TemplateStringsArray, ...values: (string | number)[]): string =>
  String.raw(parts, ...values.map(encodeURIComponent));

export function queryString(query: Call['query'] = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0 ? `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : '';
}

/** Behind API Gateway, the stage comes before both /console and /v1. */
export const root = (): string => location.origin + location.pathname.replace(/\/console\/?$/, '');

export interface Reply {
  readonly status: number;
  readonly text: string;
  /** Parsed from JSON; empty for any other answer. */
  readonly body: object;
  readonly etag: string;
  readonly headers: Headers;
}

/** Sends a request to a path such as `/v1/routes`. It throws only if no answer comes. */
export async function send(method: string, target: string, { query, body, headers, key }: Call = {}): Promise<Reply> {
  let response: Response;
  let text: string;
  try {
    response = await fetch(root() + target + queryString(query), {
      method,
      headers: {
        authorization: `Bearer ${key ?? session.user()?.key}`,
        ...(body === undefined
          ? {}
          : { 'content-type': `application/${method === 'PATCH' ? 'merge-patch+' : ''}json` }),
        ...headers,
      },
      body: typeof body === 'string' ? body : JSON.stringify(body),
      cache: 'no-store',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    text = await response.text();
  } catch {
    throw new ApiError(0, { detail: 'The service did not answer. Check your connection and try again.' });
  }
  const { status } = response;
  if (status === 401 && key === undefined && session.user())
    session.end('Your key is no longer accepted. Sign in again.');
  const isJson = response.headers.get('content-type')?.includes('json') && text !== '';
  const etag = response.headers.get('etag') ?? '';
  return { status, text, body: isJson ? JSON.parse(text) : {}, etag, headers: response.headers };
}

/** The answer about a resource under /v1. A refusal is thrown. */
export async function request(method: string, resource: string, options: Call = {}): Promise<Reply> {
  const reply = await send(method, `/v1${resource}`, options);
  if (reply.status < 300) return reply;
  const outdated = reply.status === 412 && options.headers?.['if-match'];
  throw new ApiError(reply.status, outdated ? { detail: OUTDATED } : reply.body);
}

export async function call<Answer>(method: string, resource: string, options?: Call): Promise<Answer> {
  return (await request(method, resource, options)).body as Answer;
}

export type Tagged<Value> = Value & { readonly etag: string };

export async function getTagged<Value>(resource: string): Promise<Tagged<Value>> {
  const { body, etag } = await request('GET', resource);
  return { ...(body as Value), etag };
}

/** For `catch`, where it is no fault that there is none. */
export function noneIfMissing(error: unknown): null {
  if (error instanceof ApiError && error.status === 404) return null;
  throw error;
}

/** Whether a request that threw this may have been carried out. A throttled repeat says nothing about the one before. */
export const isUndecided = (error: unknown): boolean =>
  !(error instanceof ApiError) || error.status < 400 || error.status >= 500 || error.status === 429;

export async function allPages<Item>(page: (cursor?: string) => Promise<Page<Item>>): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const found = await page(cursor);
    items.push(...found.items);
    cursor = found.next;
  } while (cursor);
  return items;
}

/** Every page of a list. */
export const listAll = <Item>(resource: string, query?: Call['query']): Promise<Item[]> =>
  allPages((cursor) => call('GET', resource, { query: { limit: 100, ...query, cursor } }));
