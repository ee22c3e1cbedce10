// A dispatch cost stays out of windows, since each window would pay it again.
// While the vehicle is empty, G(λ) is added to the opportunity cost c_r that the windows give, where
//
//   G(0) = dispatch        dG/dλ = Σ_r D(r) · ( gain_r(c_r + G) − gain_r(c_r) )
import type { Market } from '../route/market.ts';
import type { PriceSearch } from './best-price.ts';
import type { Layout } from './layout.ts';
import { type DispatchRow, expectedRows } from './level.ts';
import { emptyVehicle } from './occupancy.ts';
import type { TableSummary } from './pricer.ts';
import type { Table } from './table.ts';

interface Windows {
  readonly market: Market;
  readonly layout: Layout;
  readonly method: TableSummary['method'];
  readonly searches: readonly PriceSearch[];
}

/** dG/dλ as a function of G, for the windows' costs with so many clients to come. */
function dispatchSlope(windows: Windows, table: Table, capacity: number, clients: number): (cost: number) => number {
  const { market, layout, method, searches } = windows;
  const vehicle = emptyVehicle(market, capacity);
  // Its cost of dispatch is G's to add.
  vehicle.empty = false;
  const mix = expectedRows(table, method, clients);
  const parties = market.parties.filter(({ seats }) => seats <= capacity);
  const sales = market.relations.flatMap((relation) =>
    parties.map(({ seats, share }) => {
      const cost = vehicle.addedCost(relation, seats) + layout.drop(mix, vehicle, relation, seats);
      const perSeat = cost / seats + relation.costPerSeat;
      return { search: searches[relation.index], weight: relation.share * share * seats, seats, perSeat };
    }),
  );
  const gains = (cost: number): number =>
    sales.reduce((sum, { search, weight, seats, perSeat }) => sum + weight * search.gain(perSeat + cost / seats), 0);
  const dispatched = gains(0);
  return (cost) => gains(cost) - dispatched;
}

function dispatchRow(windows: Windows, table: Table, capacity: number, dispatch: number): DispatchRow {
  const clients = [0];
  const costs = [dispatch];
  for (let at = 0, cost = dispatch; at < table.reach && cost > 0; ) {
    // Reading the windows' costs is the slow part, so one reading serves a stretch over which they change little.
    const end = at + 0.1 + 0.1 * at;
    const slope = dispatchSlope(windows, table, capacity, (at + end) / 2);
    while (at < end && cost > 0) {
      // The midpoint rule, in steps that take at most a tenth off G.
      const fall = slope(cost);
      const next = Math.min(end, at + (0.1 * cost) / Math.abs(fall));
      cost += (next - at) * slope(cost + ((next - at) * fall) / 2);
      if (cost < 0.1 / 10 ** windows.market.scale) cost = 0;
      at = next;
      clients.push(at);
      costs.push(cost);
    }
  }
  return { capacity, clients, costs };
}

/** G for the whole vehicle and for a few smaller ones; other sizes are interpolated. */
export function dispatchRows(windows: Windows, table: Table): DispatchRow[] {
  const { seats, cost } = windows.market.route.vehicle;
  const dispatch = cost?.dispatch ?? 0;
  const capacities = new Set([0, 0.25, 0.5, 0.75, 1].map((share) => Math.max(1, Math.round(share * seats))));
  return dispatch > 0 ? [...capacities].map((capacity) => dispatchRow(windows, table, capacity, dispatch)) : [];
}
