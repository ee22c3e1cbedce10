// What sales keep. A method that returns a boolean is one conditional write. False means that its condition failed,
// which includes an earlier try of the same write having succeeded: read again to learn which.

import type { Page, PageRequest } from '../common/page.ts';
import type { Entry } from './bookings/ledger.ts';
import type { Departure, DeparturePlan } from './departures/departure.ts';
import type { QuoteLog } from './quotes/quote-log.ts';

export interface DepartureQuery extends PageRequest {
  readonly route: string;
  /** Epoch milliseconds: from `after`, included, up to `before`, excluded. */
  readonly after?: number;
  readonly before?: number;
}

export interface DepartureStore {
  /** Strongly consistent. */
  get(id: string): Promise<Departure | undefined>;
  /** By time. It comes from an index, which may miss a departure for a moment after it was created or moved. */
  list(query: DepartureQuery): Promise<Page<Departure>>;
  /** Whether the route has a departure at or after this instant. From the same index. */
  anyFrom(route: string, instant: number): Promise<boolean>;
  /** With an empty ledger, where there is no departure or else in place of `unbooked`. Undefined for false. */
  create(plan: DeparturePlan, unbooked?: Departure): Promise<Departure | undefined>;
  /** If the settings are still those that were read, and every load fits the new vehicle. */
  edit(read: Departure, plan: DeparturePlan): Promise<boolean>;
  /** If the settings are still those that were read, and it was never booked. */
  delete(read: Departure): Promise<boolean>;
}

export interface Transition {
  readonly before: Entry;
  readonly after: Entry;
}

export interface LedgerStore {
  /** If it is new and fits, under the controls that were read. With `alone`, only if nothing was sold since. */
  add(read: Departure, entry: Entry, options: { alone: boolean }): Promise<boolean>;
  /** If every entry is still as it was. The seats of those that end are freed. */
  advance(departure: string, transitions: readonly Transition[]): Promise<boolean>;
  /** Drops ended entries, which must be archived already, and raises the watermark. */
  prune(departure: string, ended: readonly Entry[]): Promise<boolean>;
}

/** Written before the ledger's entry, and meaningless unless that names the same nonce and attempt. */
export interface BookingDetails {
  readonly nonce: string;
  readonly attempt: string;
  readonly createdAt: number;
  readonly reference?: string;
}

/** The part of the bookings that is kept outside their departure. Every item is written once and never changes. */
export interface BookingStore {
  putDetails(departure: string, details: BookingDetails): Promise<void>;
  details(departure: string, entry: Entry): Promise<BookingDetails>;
  allDetails(departure: string): Promise<BookingDetails[]>;
  archive(departure: string, ended: readonly Entry[]): Promise<void>;
  archived(departure: string, nonce: string): Promise<Entry | undefined>;
  allArchived(departure: string): Promise<Entry[]>;
}

export interface SalesStores {
  readonly departures: DepartureStore;
  readonly ledger: LedgerStore;
  readonly bookings: BookingStore;
  readonly quoteLog: QuoteLog;
}
