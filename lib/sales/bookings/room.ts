import { hasShape } from '../../catalogue/record.ts';
import { InputError, show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import { emptyVehicle } from '../../pricing/occupancy.ts';
import type { Vehicle } from '../../pricing/vehicle.ts';
import { Market, type Span } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { capacityOf, type Departure, type DeparturePlan, stopsOf } from '../departures/departure.ts';
import type { Services } from '../services.ts';
import { type Entry, soldAt } from './ledger.ts';

export function soldOut(departure: DeparturePlan, span: Span, seats: number): Refusal {
  const { from, to } = stopsOf(departure, span);
  return new Refusal('sold-out', `there is no room for ${seats} more from ${show(from)} to ${show(to)}`);
}

/** Whether the route judges a booking by more than the loads on its own legs. */
export function dependsOnWholeState({ occupancy, pricing }: Route): boolean {
  return occupancy?.kind === 'segments' || occupancy?.kind === 'automaton' || pricing?.requote === true;
}

/** Whether the vehicle itself has the seats. The route's occupancy may still allow fewer. */
export function hasSeats(departure: DeparturePlan, loads: readonly number[], span: Span, seats: number): boolean {
  return Math.max(...loads.slice(span.firstLeg, span.endLeg)) + seats <= capacityOf(departure);
}

/** An automaton has no other vehicle, but a route can become one under a departure that has. `hasSeats` then binds. */
export function pricedCapacity(market: Market, departure: DeparturePlan): number {
  return market.route.occupancy?.kind === 'automaton' ? market.seats : capacityOf(departure);
}

/** The route's state after these sales, or undefined if they lead to none. */
export function vehicleWith(market: Market, departure: DeparturePlan, sold: readonly Entry[]): Vehicle | undefined {
  const vehicle = emptyVehicle(market, pricedCapacity(market, departure));
  return sold.every((entry) => vehicle.sell(entry, entry.seats)) ? vehicle : undefined;
}

/** Undefined if the departure has outlived its route, or the route's shape. Only its own seats count then. */
async function routeOf({ catalogue }: Services, { settings, shape }: Departure): Promise<Route | undefined> {
  try {
    const route = await catalogue.onSale(settings.route);
    return hasShape(route, shape) ? route : undefined;
  } catch (error) {
    if (error instanceof Refusal && error.code === 'not-found') return undefined;
    throw error;
  }
}

/** Refuses a sale without a quote that the route's occupancy has no room for. Gives whether it had to judge that. */
export async function judgeRoom(services: Services, departure: Departure, span: Span, seats: number): Promise<boolean> {
  if (departure.cancellation) throw new Refusal('closed', `departure ${show(departure.id)} is cancelled`);
  const route = await routeOf(services, departure);
  if (!route || !dependsOnWholeState(route)) return false;
  const market = new Market(route);
  if (route.occupancy?.kind === 'automaton' && !market.relationOver(span)) {
    const { from, to } = stopsOf(departure, span);
    const message = `${show(from)} to ${show(to)} is not a relation, so the route's automaton has no type for it`;
    throw new InputError([{ path: 'to', message }]);
  }
  const vehicle = vehicleWith(market, departure, soldAt(departure.ledger, services.now()));
  if (!vehicle?.fits(span, seats)) throw soldOut(departure, span, seats);
  return true;
}
