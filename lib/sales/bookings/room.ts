import { emptyVehicle } from '../../pricing/occupancy.ts';
import type { Vehicle } from '../../pricing/vehicle.ts';
import type { Market, Span } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { capacityOf, type DeparturePlan } from '../departures/departure.ts';
import type { Entry } from './ledger.ts';

/** Whether the route judges a booking by more than the loads on its own legs. */
export function dependsOnWholeState({ occupancy, pricing }: Route): boolean {
  return occupancy?.kind === 'segments' || occupancy?.kind === 'automaton' || pricing?.requote === true;
}

/** Whether the vehicle itself has the seats. The route's occupancy may still allow fewer. */
export function hasSeats(departure: DeparturePlan, loads: readonly number[], span: Span, seats: number): boolean {
  return Math.max(...loads.slice(span.firstLeg, span.endLeg)) + seats <= capacityOf(departure);
}

/** An automaton has no smaller vehicle, but a route can become one under a departure that has. `hasSeats` then binds. */
export function pricedCapacity(market: Market, departure: DeparturePlan): number {
  return market.route.occupancy?.kind === 'automaton' ? market.seats : capacityOf(departure);
}

/** The route's state after these sales, or undefined if they lead to none. */
export function vehicleWith(market: Market, departure: DeparturePlan, sold: readonly Entry[]): Vehicle | undefined {
  const vehicle = emptyVehicle(market, pricedCapacity(market, departure));
  return sold.every((entry) => vehicle.sell(entry, entry.seats)) ? vehicle : undefined;
}
