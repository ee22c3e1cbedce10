import type { Span } from '../../route/market.ts';
import type { Stops } from '../departures/departure.ts';

/**
 * Each write is on condition of the entry as it was read, and no entry is ever the same twice, so it applies once:
 *
 *     prepared ─► held ⇄ confirming
 *         │        │ │       ▼
 *         └────────│─┴─► confirmed ─► cancelled
 *                  └───► abandoned (ended while held), or expired
 *
 * `prepared` and `confirming` wait for their order's decision. They keep their seats, and time alone never ends them.
 */
export type EntryState = 'prepared' | 'held' | 'confirming' | 'confirmed' | 'cancelled' | 'abandoned' | 'expired';

/**
 * What a sale tells about fares and demand. `imposed` was quoted at a price that a rule or an override had set.
 * `exchange` is a floor for `neverLower`, but no new client. `mirrored` was sold elsewhere, and entered as demand.
 */
export type Origin = 'quote' | 'imposed' | 'exchange' | 'mirrored';

export interface Evidence {
  readonly origin: Origin;
  /** Epoch milliseconds, to the minute. */
  readonly quotedAt: number;
}

/** In characters of 6 bits: enough to tell the repeats of one request apart. */
export const ATTEMPT_LENGTH = 6;

/** What a departure knows of a booking. The rest is in its `BookingDetails`. */
export interface Entry extends Span {
  /** The same for every repeat of a request: its quote's nonce, or the digest of its key. */
  readonly nonce: string;
  /** Which details count: those of the request that made the booking, or of the one that cancelled it. */
  readonly attempt: string;
  readonly state: EntryState;
  /** While it is live, those that it still has. */
  readonly seats: number;
  /** Of one adult's seat. */
  readonly priceMinor: number;
  /** Rises with the order of sale. Bookings that were made side by side may share a value. */
  readonly sequence: number;
  /** Epoch milliseconds. Dropped when the booking is confirmed. */
  readonly holdUntil?: number;
  /** What it was sold for, less what was given back. */
  readonly revenueMinor: number;
  readonly evidence?: Evidence;
  /** Only if it belongs to an order: the version of the order that it follows. */
  readonly orderVersion?: number;
  /** Only in the archive, whose entries keep their legs when their departure takes another route. */
  readonly stops?: Stops;
}

export interface Ledger {
  readonly entries: ReadonlyMap<string, Entry>;
  /** The seats of the live entries on each leg, those of lapsed holds included. */
  readonly loads: readonly number[];
  /** Counts its writes. */
  readonly version: number;
  /** No entry is added on a read from before this version: it may be the twin of one that was pruned or undone. */
  readonly watermark: number;
  /** None until something is pruned. What format 1 pruned is `unsorted`: it can be read by nonce, or all at once. */
  readonly archive?: 'sorted' | 'unsorted';
  readonly archivedRevenueMinor: number;
}

/** Whether the entry counts in the stored loads. */
export const isLive = ({ state }: Entry): boolean =>
  state !== 'cancelled' && state !== 'abandoned' && state !== 'expired';

/** A hold whose time is over, but which no write has released yet. */
export const isLapsed = ({ state, holdUntil = 0 }: Entry, now: number): boolean => state === 'held' && holdUntil <= now;

export const isUndecided = ({ state }: Entry): boolean => state === 'prepared' || state === 'confirming';

export const wasConfirmed = ({ state }: Entry): boolean => state === 'confirmed' || state === 'cancelled';

export const wasBooked = ({ entries, archive }: Ledger): boolean => entries.size > 0 || archive !== undefined;

export type SalePosition = Pick<Entry, 'sequence' | 'nonce'>;

export function bySale(a: SalePosition, b: SalePosition): number {
  return a.sequence - b.sequence || Number(a.nonce > b.nonce) - Number(a.nonce < b.nonce);
}

export function entriesWhere(ledger: Ledger, test: (entry: Entry) => boolean): Entry[] {
  const found: Entry[] = [];
  for (const entry of ledger.entries.values()) if (test(entry)) found.push(entry);
  return found;
}

export const lapsedHolds = (ledger: Ledger, now: number): Entry[] =>
  entriesWhere(ledger, (entry) => isLapsed(entry, now));

/** The bookings that have seats at this moment, in order of sale. */
export const soldAt = (ledger: Ledger, now: number): Entry[] =>
  entriesWhere(ledger, (entry) => isLive(entry) && !isLapsed(entry, now)).sort(bySale);

/** The seats of the live ones among these entries, on each of so many legs. */
export function loadsOf(legs: number, entries: Iterable<Entry>): number[] {
  const loads = new Array<number>(legs).fill(0);
  for (const entry of entries) {
    if (isLive(entry)) for (let leg = entry.firstLeg; leg < entry.endLeg; leg++) loads[leg] += entry.seats;
  }
  return loads;
}

/** Seats booked or held on each leg at this moment. */
export function loadsAt(ledger: Ledger, now: number): number[] {
  const lapsed = loadsOf(ledger.loads.length, lapsedHolds(ledger, now));
  return ledger.loads.map((load, leg) => load - lapsed[leg]);
}

export function revenueMinor({ entries, archivedRevenueMinor }: Ledger): number {
  let sum = archivedRevenueMinor;
  for (const entry of entries.values()) sum += entry.revenueMinor;
  return sum;
}

export function emptyLedger(legs: number): Ledger {
  return { entries: new Map(), loads: loadsOf(legs, []), version: 0, watermark: 0, archivedRevenueMinor: 0 };
}
