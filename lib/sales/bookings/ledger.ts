import type { Span } from '../../route/market.ts';

/**
 * An entry only moves forward, so a write on condition of its last state applies at most once:
 *
 *     held ─► confirmed ─► cancelled
 *       └───► abandoned (cancelled while held), or expired
 */
export type EntryState = 'held' | 'confirmed' | 'cancelled' | 'abandoned' | 'expired';

/** In characters of 6 bits: enough to tell the repeats of one request apart. */
export const ATTEMPT_LENGTH = 6;

/** What a departure knows of a booking. The rest is in its `BookingDetails`. */
export interface Entry extends Span {
  /** The same for every repeat of a request: its quote's nonce, or the digest of its key. */
  readonly nonce: string;
  /** Which of those requests made the booking, and so whose details count. */
  readonly attempt: string;
  readonly state: EntryState;
  readonly seats: number;
  /** Per seat. */
  readonly priceMinor: number;
  /** Rises with the order of sale. Bookings that were made side by side may share a value. */
  readonly order: number;
  /** Epoch milliseconds. Dropped when the booking is confirmed. */
  readonly holdUntil?: number;
}

export interface Ledger {
  readonly entries: ReadonlyMap<string, Entry>;
  /** The seats of the live entries on each leg, those of lapsed holds included. */
  readonly loads: readonly number[];
  /** Counts the writes that added or changed entries. 0 means never booked. */
  readonly version: number;
  /** The version at the last pruning. A booking that rests on an older read may be the twin of a pruned one. */
  readonly watermark: number;
}

/** Whether the entry counts in the stored loads. */
export const isLive = ({ state }: Entry): boolean => state === 'held' || state === 'confirmed';

/** A hold whose time is over, but which no write has released yet. */
export const isLapsed = ({ state, holdUntil = 0 }: Entry, now: number): boolean => state === 'held' && holdUntil <= now;

export const wasConfirmed = ({ state }: Entry): boolean => state === 'confirmed' || state === 'cancelled';

export function bySale(a: Pick<Entry, 'order' | 'nonce'>, b: Pick<Entry, 'order' | 'nonce'>): number {
  return a.order - b.order || Number(a.nonce > b.nonce) - Number(a.nonce < b.nonce);
}

export function entriesWhere(ledger: Ledger, test: (entry: Entry) => boolean): Entry[] {
  return [...ledger.entries.values()].filter(test);
}

export const lapsedHolds = (ledger: Ledger, now: number): Entry[] =>
  entriesWhere(ledger, (entry) => isLapsed(entry, now));

/** The bookings that have seats at this moment, in order of sale. */
export const soldAt = (ledger: Ledger, now: number): Entry[] =>
  entriesWhere(ledger, (entry) => isLive(entry) && !isLapsed(entry, now)).sort(bySale);

/** Seats booked or held on each leg at this moment. */
export function loadsAt(ledger: Ledger, now: number): number[] {
  const loads = [...ledger.loads];
  for (const { firstLeg, endLeg, seats } of lapsedHolds(ledger, now)) {
    for (let leg = firstLeg; leg < endLeg; leg++) loads[leg] -= seats;
  }
  return loads;
}

export function revenueMinor(ledger: Ledger): number {
  const confirmed = entriesWhere(ledger, ({ state }) => state === 'confirmed');
  return confirmed.reduce((sum, { priceMinor, seats }) => sum + priceMinor * seats, 0);
}
