// What the library promises its users. `TablePricer` implements it, and adds what only Fareline itself needs.
import type { Occupancy } from '../route/schema.ts';

export interface Ticket {
  readonly from: string;
  readonly to: string;
  /** Default 1. */
  readonly seats?: number;
}

/** One that has both `price` and `hoursBefore` is evidence for `demandSpread` and `neverLower`. */
export interface SoldTicket extends Ticket {
  /** Per seat, in major units. */
  readonly price?: number;
  /** When it was quoted. */
  readonly hoursBefore?: number;
}

export interface OfferRequest extends Ticket {
  /** Until the vehicle leaves its first stop. Below 0 it counts as 0. */
  readonly hoursBefore: number;
  /** In order of sale. */
  readonly sold?: readonly SoldTicket[];
  /** The demand expected of this departure, relative to the route's, from 0.05 to 10. Default 1. */
  readonly demandFactor?: number;
  /** An RFC 3339 instant with an offset, or a Date. It applies the route's `weekdays` and `hours`. */
  readonly departsAt?: string | Date;
  /** When sales began. Earlier hours count as neither sales nor silence. Default: always. */
  readonly openedHoursBefore?: number;
  /** The seats of another vehicle, from 1 to twice the route's. */
  readonly capacity?: number;
  /** Replaces the relation's. */
  readonly minPrice?: number;
  /** Replaces the relation's. */
  readonly maxPrice?: number;
}

export type Offer =
  | {
      readonly available: true;
      /** Per seat, in major units. */
      readonly price: number;
      /** That the client accepts. */
      readonly probability: number;
      /** By how much selling to the whole party lowers the expected future profit. */
      readonly opportunityCost: number;
      readonly expectedClients: number;
      /** The one that it was priced at: with `weekdays` and `hours`, and after inference. */
      readonly demandFactor: number;
    }
  | { readonly available: false; readonly reason: 'sold-out' | 'protected' };

export interface ProfitRequest {
  readonly sold?: readonly Ticket[];
  readonly clients: number;
}

export interface TableSummary {
  /** What was solved: the route's own occupancy, or the one that `auto` chose. */
  readonly occupancy: Exclude<Occupancy, { kind: 'auto' }>;
  readonly method: 'poisson' | 'continuous';
  /** Summed over all tables. */
  readonly states: number;
  /** The expected clients of a whole departure. */
  readonly expectedClients: number;
}

export interface Pricer {
  readonly summary: TableSummary;
  /** The best price for one party now. Throws an InputError for a request that the route can't answer. */
  offer(request: OfferRequest): Offer;
  /** S(s, k), or V(s, λ) with the continuous method: the profit expected from so many more clients, less costs. */
  expectedProfit(request: ProfitRequest): number;
  /** The tables and their route, as `loadPricer` reads them. */
  toBytes(): Uint8Array;
}

export interface SolveOptions {
  /** Called now and then with the share of the work done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
  /** Stops the work: `solve` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}
