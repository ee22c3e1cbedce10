// What sales keep. A method that returns a boolean is one conditional write. False means that its condition failed,
// which includes an earlier try of the same write having succeeded: read again to learn which.
import type { EventFeed, NewEvent } from '../common/event.ts';
import type { Page, PageRequest } from '../common/page.ts';
import type { Period } from '../common/time.ts';
import type { Entry, SalePosition } from './bookings/ledger.ts';
import type { EntryKey, Ticket } from './bookings/ticket.ts';
import type { DeletedDeparture, Departure } from './departures/departure.ts';
import type { Order } from './orders/order.ts';
import type { QuoteLog } from './quotes/quote-log.ts';

export interface DepartureQuery extends Period, PageRequest {
  /** Without it, those of all routes. */
  readonly route?: string;
}

export interface DepartureStore {
  /** These three are strongly consistent. */
  get(id: string): Promise<Departure | undefined>;
  getAll(ids: readonly string[]): Promise<(Departure | undefined)[]>;
  find(ids: readonly string[]): Promise<(Departure | DeletedDeparture | undefined)[]>;
  /** By time, cut by size too. A route's list may miss a departure for a moment after it was created or moved. */
  list(query: DepartureQuery): Promise<Page<Departure>>;
  /** The same list without reading the departures, so it may also name some that have been moved or deleted. */
  starts(query: Omit<DepartureQuery, 'cursor'>): Promise<{ id: string; startsAt: number }[]>;
  /** Whether the route's list has a departure at or after this instant that is not cancelled. */
  anyFrom(route: string, instant: number): Promise<boolean>;
  /** Each where there is none. With `unlessDeleted`, not where the operator has deleted one either. */
  create(departures: readonly Departure[], options?: { event?: NewEvent; unlessDeleted?: boolean }): Promise<boolean[]>;
  /**
   * If the plan is still the one that was read, and every load fits the new vehicle. Another `ledger` than the one
   * that was read replaces it, if that has not changed. With `unbooked`, only if it has still never been booked.
   */
  edit(read: Departure, next: Departure, options?: { event?: NewEvent; unbooked?: boolean }): Promise<boolean>;
  /** If the plan is still the one that was read, and it has still never been booked. */
  delete(read: Departure, options: { by: DeletedDeparture['deletedBy']; event?: NewEvent }): Promise<boolean>;
  /** The sweep comes back to a cancelled departure until this says that it has no bookings left. */
  finish(id: string): Promise<void>;
}

/** Adds an entry, changes one, or takes a prepared one out again. */
export type Transition =
  { readonly before?: undefined; readonly after: Entry } | { readonly before: Entry; readonly after?: Entry };

export interface LedgerStore {
  /**
   * If every `before` is still as it was. An entry is added by itself, if it is new and fits, under the controls that
   * were read; with `alone`, only if the ledger has not changed since.
   */
  change(
    read: Departure,
    transitions: readonly Transition[],
    options?: { alone?: boolean; event?: NewEvent },
  ): Promise<boolean>;
  /** Drops these ended entries, which must be archived already, and raises the watermark above every read so far. */
  prune(read: Departure, ended: readonly Entry[]): Promise<boolean>;
}

/** Written before the ledger's entry, and meaningless unless that names the same nonce and attempt. */
export interface BookingDetails extends EntryKey {
  readonly createdAt: number;
  readonly reference?: string;
  readonly actor?: string;
  /** The end of the booking's id, where its nonce could be guessed. */
  readonly secret?: string;
  /** The order that has its tickets, or else those. Format 1 has neither: all are adults. */
  readonly order?: string;
  readonly tickets?: readonly Ticket[];
}

/** The part of the bookings that is kept outside their departure. Every item is written once and never changes. */
export interface BookingStore {
  putDetails(details: readonly BookingDetails[]): Promise<void>;
  /** Throws if any is missing. */
  details(keys: readonly EntryKey[]): Promise<BookingDetails[]>;
  /** Of every attempt that was written before that instant, or that has this reference. */
  attempts(departure: string, which: { before: number } | { reference: string }): Promise<EntryKey[]>;
  deleteDetails(keys: readonly EntryKey[]): Promise<void>;
  archive(departure: Departure, ended: readonly Entry[]): Promise<void>;
  archived(departure: string, nonces: readonly string[]): Promise<(Entry | undefined)[]>;
  allArchived(departure: string): Promise<Entry[]>;
  /** Of a sorted archive: the next so many in order of sale, or its reverse. */
  archivedBeyond(
    departure: string,
    page: { beyond?: SalePosition; descending: boolean; limit: number },
  ): Promise<Entry[]>;
}

export interface OrderStore {
  /** These three are strongly consistent. */
  get(id: string): Promise<Order | undefined>;
  getAll(ids: readonly string[]): Promise<(Order | undefined)[]>;
  withCode(code: string): Promise<Order[]>;
  /** Newest first. It may miss an order for a moment after it was placed. */
  withReference(reference: string, page: PageRequest): Promise<Page<Order>>;
  /** If the stored version is the one before this. */
  write(order: Order): Promise<boolean>;
}

export interface SalesStores {
  readonly departures: DepartureStore;
  readonly ledger: LedgerStore;
  readonly bookings: BookingStore;
  readonly orders: OrderStore;
  readonly quoteLog: QuoteLog;
  readonly events: EventFeed;
}
