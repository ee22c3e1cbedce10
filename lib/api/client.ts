import { setTimeout as sleep } from 'node:timers/promises';
import type { Issue } from '../common/input-error.ts';

const ATTEMPTS = 6;
const PASSING_STATUSES = [429, 502, 503, 504];
const PASSING_FAULTS = ['ECONNRESET', 'EPIPE', 'EAI_AGAIN', 'UND_ERR_SOCKET', 'UND_ERR_CONNECT_TIMEOUT'];
const REQUEST_SECONDS = 60;
const LONGEST_WAIT_SECONDS = 30;

/** The headers of a PUT that creates, and never replaces. */
export const IF_ABSENT = { 'if-none-match': '*' };

export interface RouteStatus {
  readonly revision: number;
  readonly status: 'solving' | 'ready' | 'failed';
  readonly error?: string;
  readonly author: 'operator' | 'learning';
  readonly route: unknown;
}

interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly text: string;
}

interface Problem {
  readonly code?: string;
  readonly detail?: string;
  readonly errors?: readonly Issue[];
}

/** The service's refusal of a request. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly status: number;
  readonly issues: readonly Issue[];

  constructor(request: string, status: number, { code, detail, errors }: Problem) {
    super(`${request} was answered with ${[status, code].filter(Boolean).join(' ')}${detail ? `: ${detail}` : ''}`);
    this.status = status;
    this.issues = Array.isArray(errors) && errors.length > 0 ? errors : [{ path: '', message: detail ?? this.message }];
  }
}

/** A `catch` handler that turns a refusal with this status into `undefined`. */
export function unless(status: number): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof ApiError && error.status === status) return undefined;
    throw error;
  };
}

function parseObject(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Calls a Fareline service, and tries again when it is throttled or briefly away. Send only what is safe to repeat. */
export class ApiClient {
  readonly #base: string;
  readonly #key: string;
  readonly #signal?: AbortSignal;

  /** `url` may end in a prefix, such as an API Gateway stage. `signal` stops further requests. */
  constructor(url: string, key: string, signal?: AbortSignal) {
    this.#base = url.replace(/\/+$/, '');
    this.#key = key;
    this.#signal = signal;
  }

  async json<Answer>(
    method: string,
    path: string,
    body?: unknown,
    headers: Record<string, string> = {},
  ): Promise<Answer> {
    const answer = parseObject(await this.text(method, path, body, headers));
    if (!answer)
      throw new Error(`${this.#base} is not a Fareline service: its answer to ${method} ${path} is not JSON`);
    return answer as Answer;
  }

  async text(method: string, path: string, body?: unknown, headers: Record<string, string> = {}): Promise<string> {
    return (await this.#succeed(method, path, body, headers)).text;
  }

  /** Any answer, also a refusal, with its JSON. */
  async send(
    method: string,
    path: string,
    body?: unknown,
    headers?: Record<string, string>,
  ): Promise<{ status: number; body: unknown; etag?: string }> {
    const reply = await this.#send(method, path, body, headers);
    return { status: reply.status, body: parseObject(reply.text), etag: reply.headers.get('etag') ?? undefined };
  }

  /** The text of each page, for answers that name the next one's query in a Link header. */
  async *pages(path: string): AsyncIterable<string> {
    for (let next: string | undefined = path; next; ) {
      const { text, headers }: Reply = await this.#succeed('GET', next);
      yield text;
      const query = /<(\?[^>]*)>; *rel="next"/.exec(headers.get('link') ?? '')?.[1];
      next = query && path.split('?')[0] + query;
    }
  }

  solved(id: string, seconds: number): Promise<RouteStatus> {
    return this.settled(`/v1/routes/${id}`, seconds);
  }

  /** A route or a timetable once it is ready or has failed, or as it stands after so many seconds. */
  async settled<Answer extends { status: string }>(path: string, seconds: number): Promise<Answer> {
    const deadline = Date.now() + seconds * 1000;
    for (let waitMs = 50; ; waitMs = Math.min(1.3 * waitMs, 3_000)) {
      const answer = await this.json<Answer>('GET', path);
      if (answer.status === 'ready' || answer.status === 'failed' || Date.now() > deadline) return answer;
      await sleep(waitMs, undefined, { signal: this.#signal });
    }
  }

  async #succeed(method: string, path: string, body?: unknown, headers?: Record<string, string>): Promise<Reply> {
    const reply = await this.#send(method, path, body, headers);
    if (reply.status < 300) return reply;
    throw new ApiError(`${method} ${this.#base}${path}`, reply.status, parseObject(reply.text) ?? {});
  }

  async #send(method: string, path: string, body?: unknown, headers: Record<string, string> = {}): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      this.#signal?.throwIfAborted();
      let waitSeconds = 0.25 * 2 ** (attempt - 1);
      try {
        const response = await fetch(this.#base + path, {
          method,
          headers: { authorization: `Bearer ${this.#key}`, 'content-type': 'application/json', ...headers },
          body: JSON.stringify(body),
          redirect: 'manual',
          signal: AbortSignal.timeout(REQUEST_SECONDS * 1000),
        });
        const text = await response.text();
        const { status } = response;
        if (attempt === ATTEMPTS || !PASSING_STATUSES.includes(status))
          return { status, headers: response.headers, text };
        waitSeconds = Math.max(waitSeconds, Number(response.headers.get('retry-after')) || 0);
      } catch (error) {
        const fault = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
        if (attempt === ATTEMPTS || !PASSING_FAULTS.includes(fault.code ?? '')) {
          const advice =
            fault.code === 'ECONNREFUSED' ? '; start the service with "fareline serve", or check --url' : '';
          throw new Error(`cannot reach ${this.#base}: ${fault.message || fault.code}${advice}`, { cause: error });
        }
      }
      await sleep(1000 * Math.min(waitSeconds, LONGEST_WAIT_SECONDS), undefined, { signal: this.#signal });
    }
  }
}
