// The HTTP API as a sync uses it. The command line and the console each bring their own way to send a request.
import { InputError, type Issue } from '../../common/input-error.ts';
import type { Course } from '../../sales/departures/stamp.ts';
import type { Timetable } from '../../timetables/timetable.ts';

export interface Reply {
  readonly status: number;
  /** Parsed from JSON. */
  readonly body: unknown;
  readonly etag?: string;
}

/** Sends a request with the admin key, to a path such as `/v1/routes`. It throws only if no answer comes. */
export type Send = (method: string, path: string, body?: unknown, headers?: Record<string, string>) => Promise<Reply>;

export interface Conflict {
  readonly departure: string;
  readonly reason: string;
}

export interface Changes {
  readonly created: number;
  readonly moved: number;
  readonly removed: number;
}

export interface RouteSummary {
  readonly id: string;
  readonly status: 'solving' | 'ready' | 'failed';
  readonly error?: string;
}

export interface AppliedTimetable extends Timetable {
  readonly status: 'applying' | 'ready' | 'failed';
  readonly error?: string;
  readonly conflicts: readonly Conflict[];
  /** There are more conflicts. */
  readonly next?: string;
  readonly changes?: Changes;
}

export interface Departure extends Course {
  readonly id: string;
  readonly loads: readonly number[];
  readonly cancelled?: boolean;
}

export interface Tagged<Value> {
  readonly value: Value;
  readonly etag: string;
}

/** Someone changed a route or a timetable between a sync's reading and its writing. */
export class Outdated extends Error {}

/** A new account's Lambda may run only ten requests at once, and sales must go on. */
const AT_ONCE = 4;
const PAGE = 100;

/** Stops at the first failure, once the work that is under way has ended. */
export async function eachOf<Item>(items: Iterable<Item>, work: (item: Item) => Promise<unknown>): Promise<void> {
  const queue = [...items].reverse();
  const worker = async (): Promise<void> => {
    while (queue.length > 0) await work(queue.pop() as Item);
  };
  const stopAll = (error: unknown): never => {
    queue.length = 0;
    throw error;
  };
  const results = await Promise.allSettled(Array.from({ length: AT_ONCE }, () => worker().catch(stopAll)));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

export class Service {
  private readonly listed = new Map<string, Promise<Map<string, Departure>>>();

  constructor(private readonly send: Send) {}

  /** Undefined if there is none. */
  async find<Value>(path: string): Promise<Tagged<Value> | undefined> {
    const reply = await this.send('GET', path);
    return reply.status === 404 ? undefined : tagged(`GET ${path}`, reply);
  }

  async get<Value>(path: string): Promise<Tagged<Value>> {
    return tagged(`GET ${path}`, await this.send('GET', path));
  }

  /** Replaces what has this ETag; without one, creates it. */
  async put(path: string, body: unknown, etag: string | undefined): Promise<string> {
    const reply = await this.send(
      'PUT',
      path,
      body,
      etag === undefined ? { 'if-none-match': '*' } : { 'if-match': etag },
    );
    return tagged(`PUT ${path}`, reply).etag;
  }

  async list<Item>(path: string, query: Record<string, string> = {}): Promise<Item[]> {
    const items: Item[] = [];
    let cursor: string | undefined;
    do {
      const search = new URLSearchParams({ ...query, limit: String(PAGE), ...(cursor && { cursor }) });
      const { value } = await this.get<{ items: Item[]; next?: string }>(`${path}?${search}`);
      items.push(...value.items);
      cursor = value.next;
    } while (cursor);
    return items;
  }

  async conflicts(route: string, { conflicts, next }: AppliedTimetable): Promise<readonly Conflict[]> {
    if (!next) return conflicts;
    return (await this.list<Conflict>('/v1/conflicts', { route })).map(({ departure, reason }) => ({
      departure,
      reason,
    }));
  }

  /** A route's departures after an instant, by id. They are read once. */
  departures(route: string, after: number): Promise<Map<string, Departure>> {
    const read = async (): Promise<Map<string, Departure>> => {
      const items = await this.list<Departure>('/v1/departures', { route, after: new Date(after).toISOString() });
      return new Map(items.map((departure) => [departure.id, departure]));
    };
    if (!this.listed.has(route)) this.listed.set(route, read());
    return this.listed.get(route) as Promise<Map<string, Departure>>;
  }
}

function tagged<Value>(request: string, { status, body, etag = '' }: Reply): Tagged<Value> {
  if (status < 300) return { value: body as Value, etag };
  const { detail = `answered with ${status}`, errors } = (body ?? {}) as { detail?: string; errors?: Issue[] };
  if (status === 412) throw new Outdated(`${request}: ${detail}`);
  if ([400, 409, 413].includes(status)) throw new InputError(errors?.length ? errors : detail, { source: request });
  throw new Error(`${request}: ${detail}`);
}
