// What the library promises its users. `TablePricer` implements it, and adds what only Fareline itself needs.
import type { Occupancy } from '../route/schema.ts';

export interface Ticket {
  readonly from: string;
  readonly to: string;
  /** Default 1. */
  readonly seats?: number;
}

export interface OfferRequest extends Ticket {
  /** Until the vehicle leaves its first stop. Below 0 it counts as 0. */
  readonly hoursBefore: number;
  /** In order of sale. */
  readonly sold?: readonly Ticket[];
  /** This departure's demand relative to the route's, from 0.1 to 3. Default 1. */
  readonly demandFactor?: number;
  /** The seats of a smaller vehicle. */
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
