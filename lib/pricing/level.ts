import { interpolate } from '../route/search.ts';
import type { Layout } from './layout.ts';
import type { TableSummary } from './pricer.ts';
import type { Mix, Table } from './table.ts';

/** G(λ), for a vehicle of one size: what dispatching it still costs with so many clients to come. */
export interface DispatchRow {
  readonly capacity: number;
  readonly clients: readonly number[];
  readonly costs: readonly number[];
}

/** One solved table. An exact occupancy has one; windows have one for each of several demand factors. */
export interface Level {
  /** The demand factor that the outside seat prices were set for. */
  readonly factor: number;
  readonly table: Table;
  /** What each client gains twice over in windows that have no overlaps to cancel it. */
  readonly sharedGain: number;
  /** By rising capacity. Empty unless windows have a dispatch cost. */
  readonly dispatch: readonly DispatchRow[];
}

/** The rows that price a sale with so many clients expected. */
export function expectedRows(table: Table, method: TableSummary['method'], clients: number): Mix {
  return method === 'continuous' ? table.at(clients) : table.overPoisson(clients);
}

export { interpolate };

/**
 * What `read` gives, blended between the two levels around `scarcity`, the demand per seat relative to the route's.
 * A window of one leg takes any gap between its demand and its outside prices for its own leg's scarcity, and a ticket
 * adds that error up over its legs. So such levels are each read at the demand that they were solved for.
 */
export function blendLevels(
  { layout, levels }: { readonly layout: Layout; readonly levels: readonly Level[] },
  scarcity: number,
  clients: number,
  read: (level: Level, clients: number) => number,
): number {
  const factors = levels.map((level) => level.factor);
  const between = !layout.overlapping && scarcity > factors[0] && scarcity < factors[factors.length - 1];
  return interpolate(factors, scarcity, (i) => read(levels[i], between ? clients * (factors[i] / scarcity) : clients));
}

/** How much of the dispatch cost the clients still to come are expected to earn back. */
export function dispatchRecovered({ dispatch }: Level, capacity: number, clients: number): number {
  if (dispatch.length === 0) return 0;
  const capacities = dispatch.map((row) => row.capacity);
  return interpolate(capacities, capacity, (size) => {
    const { clients: knots, costs } = dispatch[size];
    return costs[0] - interpolate(knots, clients, (knot) => costs[knot]);
  });
}
