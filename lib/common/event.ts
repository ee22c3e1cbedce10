// What was changed, when and by whom. An event is stored by the very write that makes its change.
import { isDeepStrictEqual } from 'node:util';
import type { PageRequest } from './page.ts';

export const EVENT_DAYS = 400;

/** An event waits in the item that it changes, which has a size limit of its own. */
const MOST_FIELD_BYTES = 1_500;
const MOST_CHANGE_BYTES = 6_000;

export type Fields = Readonly<Record<string, unknown>>;

export interface Change {
  readonly before: Fields;
  readonly after: Fields;
}

export interface NewEvent {
  /** Epoch milliseconds. */
  readonly at: number;
  /** Such as `departure.changed`. */
  readonly type: string;
  /** The name of a key, or `timetable` or `learning`. */
  readonly actor: string;
  /** Such as `departures/ID`. */
  readonly subject: string;
  readonly change?: Change;
}

export interface Event extends NewEvent {
  readonly id: string;
}

/** An event that is ready to be stored with its change. */
export interface PendingEvent extends Event {
  /** How long each of its feeds was before the change, so that a copy can only lie beyond. */
  readonly after: readonly number[];
}

/** Whether a booking site may hear of it, to tell its passengers. */
export const isForSales = ({ type }: NewEvent): boolean =>
  type === 'departure.changed' || type === 'departure.cancelled';

export interface EventQuery extends PageRequest {
  readonly subject?: string;
  readonly forSales?: boolean;
  readonly newestFirst?: boolean;
}

export interface EventFeed {
  prepare(event: NewEvent): Promise<PendingEvent>;
  /** Gives the event its place, once however often it is called. Call it only when its change has been stored. */
  publish(event: PendingEvent): Promise<void>;
  /** Oldest first there is always a `next`, which leads to whatever is published later. */
  read(query: EventQuery): Promise<{ items: Event[]; next?: string }>;
}

const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value) ?? '');

/** A long list keeps only the entries that the other side lacks, and what is still too long is described. */
function shortened(value: unknown, other: unknown, mostBytes: number): unknown {
  if (bytesOf(value) <= mostBytes) return value;
  if (!Array.isArray(value)) return '(too long to show)';
  const others = new Set(Array.isArray(other) ? other.map((entry) => JSON.stringify(entry)) : []);
  const own = value.filter((entry) => !others.has(JSON.stringify(entry)));
  return bytesOf(own) <= mostBytes ? own : `(${own.length} of ${value.length} entries differ)`;
}

/** The fields that differ. One that is not set is left out of its side. */
export function changeOf(before: object = {}, after: object = {}): Change {
  const [was, is] = [before, after].map((side) => new Map(Object.entries(side)));
  const names = [...new Set([...was.keys(), ...is.keys()])].filter(
    (name) => !isDeepStrictEqual(was.get(name), is.get(name)),
  );
  const mostBytes = Math.min(MOST_FIELD_BYTES, MOST_CHANGE_BYTES / (2 * names.length));
  const side = (own: Map<string, unknown>, other: Map<string, unknown>): Fields =>
    Object.fromEntries(
      names
        .filter((name) => own.get(name) !== undefined)
        .map((name) => [name, shortened(own.get(name), other.get(name), mostBytes)]),
    );
  return { before: side(was, is), after: side(is, was) };
}
