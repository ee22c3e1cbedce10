import type { Market } from '../route/market.ts';
import { interpolate } from '../route/search.ts';
import type { Layout } from './layout.ts';
import type { Mix, Table } from './table.ts';

/** G(λ), for a vehicle of one size: what dispatching it still costs with so many clients to come. */
export interface DispatchRow {
  readonly capacity: number;
  readonly clients: readonly number[];
  readonly costs: readonly number[];
}

/** All that is stored of one solved table, but for its rows' values. */
export interface LevelHeader {
  /** The demand factor that set its outside seat prices, and its pace through a market that changes. */
  readonly factor: number;
  /** It alone serves from `factor` up to this one. */
  readonly upTo: number;
  readonly knots: readonly number[];
  readonly quanta: readonly number[];
  /** The rows between two periods. */
  readonly bends: readonly number[];
  /** By knot: what has been gained twice over in windows that have no overlaps to cancel it. Else empty. */
  readonly shared: readonly number[];
  /** By rising capacity. Empty unless windows have a dispatch cost. */
  readonly dispatch: readonly DispatchRow[];
}

export interface Level extends LevelHeader {
  /** Unpacked when it is first read, as a departure needs few of a route's levels. */
  readonly table: Table;
}

/** The tables for a vehicle of one size, by rising factor. */
export interface Size {
  readonly layout: Layout;
  readonly levels: readonly Level[];
}

export interface Tables {
  readonly market: Market;
  /** By rising seats. One is the route's own. */
  readonly sizes: readonly Size[];
}

/** The rows that price a sale with so many clients expected. */
export function expectedRows({ method }: Market, table: Table, clients: number): Mix {
  return method === 'continuous' ? table.at(clients) : table.overPoisson(clients);
}

/** How scarce a vehicle's seats are, at a demand factor of 1. A party that is too large for it takes none. */
export function pressure(market: Market, capacity: number): number {
  return (market.seatsAsked(capacity) || 1) / capacity;
}

/** How much of the dispatch cost the clients still to come are expected to earn back. */
export function dispatchRecovered({ dispatch }: LevelHeader, capacity: number, clients: number): number {
  if (dispatch.length === 0) return 0;
  const capacities = dispatch.map((row) => row.capacity);
  return interpolate(capacities, capacity, (size) => {
    const { clients: knots, costs } = dispatch[size];
    return costs[0] - interpolate(knots, clients, (knot) => costs[knot]);
  });
}
