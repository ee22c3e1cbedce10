import type { Issue } from '../common/input-error.ts';

const KEY_ITEM = 'fareline.adminKey';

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

/** The key lasts as long as the tab. Listeners get `change`, with a `detail` if the service ended the session. */
export const session = {
  events: new EventTarget(),
  key: (): string | null => sessionStorage.getItem(KEY_ITEM),
  begin(key: string): void {
    sessionStorage.setItem(KEY_ITEM, key);
    session.events.dispatchEvent(new CustomEvent('change'));
  },
  end(reason?: string): void {
    sessionStorage.removeItem(KEY_ITEM);
    session.events.dispatchEvent(new CustomEvent('change', { detail: reason }));
  },
};

/** A template tag that escapes each value as one segment of a path. */
export const path = (parts: TemplateStringsArray, ...values: (string | number)[]): string =>
  String.raw(parts, ...values.map(encodeURIComponent));

export function queryString(query: Call['query'] = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0 ? `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}` : '';
}

/** Behind API Gateway, the stage comes before both /console and /v1. */
const base = (): string => `${location.origin}${location.pathname.replace(/\/console\/?$/, '')}/v1`;

export async function callWithTag<Answer>(
  method: string,
  resource: string,
  { query, body, headers, key }: Call = {},
): Promise<{ value: Answer; etag: string }> {
  let response: Response;
  let text: string;
  try {
    response = await fetch(base() + resource + queryString(query), {
      method,
      headers: {
        authorization: `Bearer ${key ?? session.key()}`,
        ...(body === undefined ? {} : { 'content-type': 'application/json' }),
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
  const isJson = response.headers.get('content-type')?.includes('json') && text !== '';
  const value = isJson ? JSON.parse(text) : {};
  if (response.ok) return { value, etag: response.headers.get('etag') ?? '' };
  if (response.status === 401 && key === undefined) session.end('Your key is no longer accepted. Sign in again.');
  const outdated = response.status === 412 && headers?.['if-match'];
  throw new ApiError(response.status, outdated ? { detail: OUTDATED } : value);
}

export async function call<Answer>(method: string, resource: string, options?: Call): Promise<Answer> {
  return (await callWithTag<Answer>(method, resource, options)).value;
}

/** Every page of a list. */
export async function listAll<Item>(resource: string): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page: Page<Item> = await call('GET', resource, { query: { cursor } });
    items.push(...page.items);
    cursor = page.next;
  } while (cursor);
  return items;
}
