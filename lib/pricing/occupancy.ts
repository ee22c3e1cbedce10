import { InputError, show } from '../common/input-error.ts';
import { LARGEST_VEHICLE } from '../route/limits.ts';
import type { Market, Span } from '../route/market.ts';
import { automatonOf } from './automaton.ts';
import { Vehicle } from './vehicle.ts';

/** The runs of legs between the cut stops, in travel order. */
export function segmentsBetween(market: Market, cuts: readonly string[]): Span[] {
  const ends = [...cuts.map((cut) => market.position(cut)).sort((a, b) => a - b), market.legs];
  return ends.map((endLeg, i) => ({ firstLeg: ends[i - 1] ?? 0, endLeg }));
}

/**
 * A vehicle with nothing sold, under the route's rules of occupancy. It needs no table.
 * With `realSeats`, a ticket takes only its own legs even if the route is priced by segments.
 */
export function emptyVehicle(market: Market, capacity: number = market.seats, { realSeats = false } = {}): Vehicle {
  const automaton = automatonOf(market);
  const most = LARGEST_VEHICLE * market.seats;
  if (!Number.isInteger(capacity) || capacity < 1 || capacity > most) {
    const message = `is ${show(capacity)}; it must be a whole number from 1 to ${most}, twice the route's seats`;
    throw new InputError([{ path: 'capacity', message }]);
  }
  if (automaton && capacity !== market.seats) {
    throw new InputError([
      { path: 'capacity', message: "a route with a written automaton can't have a smaller vehicle, or a larger one" },
    ]);
  }
  const { occupancy } = market.route;
  const segments =
    occupancy?.kind === 'segments' && !realSeats
      ? segmentsBetween(market, occupancy.cuts).flatMap((span) =>
          new Array<Span>(span.endLeg - span.firstLeg).fill(span),
        )
      : undefined;
  return new Vehicle(market, { capacity, segments, automaton });
}
