// A dispatch cost stays out of windows, since each window would pay it again.
// While the vehicle is empty, G(λ) is added to the opportunity cost c_r that the windows give, where
//
//   G(0) = dispatch        dG/dλ = Σ_r D(r) · ( gain_r(c_r + G) − gain_r(c_r) )
import { searchAt } from './best-price.ts';
import type { BookingPeriod } from './booking-period.ts';
import type { Layout } from './layout.ts';
import { type DispatchRow, expectedRows } from './level.ts';
import { dropAt } from './reading.ts';
import type { Table } from './table.ts';
import { Vehicle } from './vehicle.ts';

interface Windows {
  readonly layout: Layout;
  readonly booking: BookingPeriod;
  readonly factor: number;
  readonly table: Table;
}

/** dG/dλ as a function of G, for the windows' costs with so many clients to come. */
function dispatchSlope(windows: Windows, capacity: number, clients: number): (cost: number) => number {
  const { layout, booking, factor, table } = windows;
  const { market } = layout;
  const vehicle = new Vehicle(market, { capacity });
  // Its cost of dispatch is G's to add.
  vehicle.empty = false;
  const free = vehicle.taken.map(() => capacity);
  const mix = expectedRows(market, table, clients);
  const hoursBefore = market.demand.hoursWhenLeft(clients / factor);
  const parties = market.parties.filter(({ seats }) => seats <= capacity);
  const sales = market.relationsAt(hoursBefore).flatMap((relation) => {
    const search = market.changes
      ? searchAt(market, relation, hoursBefore)
      : booking.periods[0].samples[0].searches[relation.index];
    return parties.map(({ seats, share }) => {
      const cost = vehicle.addedCost(relation, seats) + dropAt(layout, [mix], free, relation, seats);
      return { search, weight: relation.share * share * seats, seats, perSeat: cost / seats + relation.costPerSeat };
    });
  });
  const gains = (cost: number): number =>
    sales.reduce((sum, { search, weight, seats, perSeat }) => sum + weight * search.gain(perSeat + cost / seats), 0);
  const dispatched = gains(0);
  return (cost) => gains(cost) - dispatched;
}

function dispatchRow(windows: Windows, capacity: number, dispatch: number): DispatchRow {
  const { layout, booking, factor, table } = windows;
  const clients = [0];
  const costs = [dispatch];
  for (let at = 0, cost = dispatch; at < table.reach && cost > 0; ) {
    // Reading the windows' costs is the slow part, so one reading serves a stretch over which they change little.
    const edges = booking.periods.map(({ upTo }) => factor * upTo).filter((edge) => edge > at);
    const end = Math.min(at + 0.1 + 0.1 * at, ...edges);
    const slope = dispatchSlope(windows, capacity, (at + end) / 2);
    while (at < end && cost > 0) {
      // The midpoint rule, in steps that take at most a tenth off G.
      const fall = slope(cost);
      const next = Math.min(end, at + (0.1 * cost) / Math.abs(fall));
      cost += (next - at) * slope(cost + ((next - at) * fall) / 2);
      if (cost < 0.1 / 10 ** layout.market.scale) cost = 0;
      at = next;
      clients.push(at);
      costs.push(cost);
    }
  }
  return { capacity, clients, costs };
}

/** G for the whole vehicle and for a few smaller ones; other sizes are interpolated. */
export function dispatchRows(windows: Windows): DispatchRow[] {
  const { seats, market } = windows.layout;
  const dispatch = market.route.vehicle.cost?.dispatch ?? 0;
  const capacities = new Set([0.25, 0.5, 0.75, 1].map((share) => Math.max(1, Math.round(share * seats))));
  return [...capacities].map((capacity) => dispatchRow(windows, capacity, dispatch));
}
