// What is kept of a route, besides its documents and tables.
import { createHash } from 'node:crypto';
import type { Route } from '../route/schema.ts';

/** What a departure copies from its route. A table prices only departures of its own shape. */
export interface Shape {
  readonly stopIds: readonly string[];
  /** Of the route's whole vehicle. */
  readonly seats: number;
  readonly currency: string;
}

export interface Revision {
  readonly revision: number;
  readonly author: 'operator' | 'learning';
  /** Epoch milliseconds. */
  readonly createdAt: number;
  readonly restoredFrom?: number;
  /** What learning changed, for people. */
  readonly summary?: string;
  /** The hash of the route's JSON. */
  readonly document: string;
  /** Tells a writer whose answer was lost that this revision is its own. */
  readonly nonce: string;
}

/** For each stop, in minutes after the start: when the vehicle leaves it, and when it gets there. */
export interface Times {
  readonly minutes: readonly number[];
  readonly arrivals: readonly number[];
}

export interface TimeRange<Each = Times> {
  readonly least: Each;
  readonly most: Each;
}

/** What tells routes apart in a list. */
export interface Facts {
  readonly timeZone: string;
  readonly currency: string;
  readonly seats: number;
  readonly stopCount: number;
  readonly firstStop: { readonly id: string; readonly name?: string };
  readonly lastStop: Facts['firstStop'];
}

export interface StoredOutline extends Times {
  /** The hash of its shape. */
  readonly shape: string;
  /** For each stop, the positions of those that it sells tickets to, as the bits of a hexadecimal number. */
  readonly relations: readonly string[];
}

export interface TablePointer {
  readonly revision: number;
  readonly document: string;
  /** The table's own, which depends on its format as well. */
  readonly name: string;
  /** It was found missing or damaged, and a job was asked to solve it again. */
  readonly lost?: boolean;
  /** Of its revision. Format 1 has none. */
  readonly outline?: StoredOutline;
}

/** What the solver owes this route. A job only tells it to look here, so a repeated or late one finds nothing to do. */
export interface Work {
  readonly refit: boolean;
  /** The invocation that has taken it on. */
  readonly runner?: string;
  /** Tells apart the deliveries of one job, which share a `runner`. */
  readonly turn?: string;
  /** Past this instant the job was lost or, if it has a runner, cut off. */
  readonly dueAt: number;
  /** How often storage has failed it. */
  readonly faults: number;
}

interface LearningState {
  /** The revision that it was published with. A later one is an operator's. */
  readonly revision: number;
  /** Plain JSON, which only learning reads. */
  readonly state: unknown;
}

export interface RouteRecord {
  readonly id: string;
  /** Counts the writes, each of which is on condition of it. */
  readonly version: number;
  /** The record outlives its route, so that no revision number or ETag is ever used twice. */
  readonly deleted?: boolean;
  /** Revisions before this one belong to a deleted route of the same id. */
  readonly firstRevision: number;
  readonly createdAt: number;
  readonly latest: Revision;
  readonly name?: string;
  readonly learn: boolean;
  /** The hash of the latest revision's shape. */
  readonly shape: string;
  /** For how long after its start a departure still takes passengers on. */
  readonly boardingMinutes: number;
  /** Both of the latest revision. Format 1 has neither. */
  readonly outline?: StoredOutline;
  readonly facts?: Facts;
  /** Of the departures of this shape that have times of their own. */
  readonly ownTimes?: TimeRange<Partial<Times>>;
  readonly table?: TablePointer;
  readonly work?: Work;
  /** Why the last job failed. */
  readonly error?: string;
  readonly learning?: LearningState;
}

export type RouteStatus = 'solving' | 'ready' | 'failed';

export function statusOf({ latest, table, error }: RouteRecord): RouteStatus {
  if (table?.revision === latest.revision && !table.lost) return 'ready';
  return error === undefined ? 'solving' : 'failed';
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

export function shapeOf({ stops, vehicle, currency }: Route): Shape {
  return { stopIds: stops.map((stop) => stop.id), seats: vehicle.seats, currency };
}

export function hashOfShape({ stopIds, seats, currency }: Shape): string {
  return hashOf(JSON.stringify([stopIds, seats, currency]));
}

export function hasShape({ stops, vehicle, currency }: Route, shape: Shape): boolean {
  const sameStops = stops.length === shape.stopIds.length && stops.every(({ id }, i) => id === shape.stopIds[i]);
  return sameStops && vehicle.seats === shape.seats && currency === shape.currency;
}

/** For how long after its start a departure can still be boarded. */
export function lastBoardingMinutes({ stops }: Route): number {
  return Math.max(...stops.slice(0, -1).map((stop) => stop.minutesAfterStart ?? 0));
}
