// How a departure at one moment becomes the pricer's input.

import { hasShape } from '../../catalogue/record.ts';
import { Refusal } from '../../common/refusal.ts';
import type { Offer, OfferRequest } from '../../pricing/pricer.ts';
import type { Conditions, TablePricer } from '../../pricing/table-pricer.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import { type Entry, soldAt } from '../bookings/ledger.ts';
import { hasSeats, pricedCapacity, vehicleWith } from '../bookings/room.ts';
import { type Departure, hoursBeforeStart, offSale, overrideFor, stopsOf } from '../departures/departure.ts';
import type { Services } from '../services.ts';
import type { NoOfferReason } from './quote-log.ts';

export type Fare = Extract<Offer, { available: true }> | { readonly available: false; readonly reason: NoOfferReason };

/** Undefined if the departure has outlived its route, or the route's shape, so that no table will ever fit it. */
export async function pricerFor(
  { tables, catalogue }: Services,
  departure: Departure,
): Promise<TablePricer | undefined> {
  const { settings, shape, routeRevision } = departure;
  try {
    return await tables.pricer(settings.route, { ...shape, routeRevision });
  } catch (error) {
    if (!(error instanceof Refusal && error.code === 'route-not-ready')) throw error;
    const stored = await catalogue.find(settings.route);
    if (stored && hasShape(stored.route, shape)) throw error;
    return undefined;
  }
}

export function boardingMinutes({ route }: Market, { firstLeg }: MarketRelation): number {
  return route.stops[firstLeg].minutesAfterStart ?? 0;
}

function conditionsOf(departure: Departure, relation: MarketRelation, now: number): Conditions {
  const { minPrice, maxPrice } = overrideFor(departure, relation) ?? {};
  const hoursBefore = Math.max(0, hoursBeforeStart(departure, now));
  return { hoursBefore, demandFactor: departure.settings.demandFactor, minPrice, maxPrice };
}

/** The library's form of the question that a quote asks. */
export function offerRequest(
  departure: Departure,
  market: Market,
  relation: MarketRelation,
  seats: number,
  now: number,
  sold: readonly Entry[] = soldAt(departure.ledger, now),
): OfferRequest {
  return {
    ...stopsOf(departure, relation),
    ...conditionsOf(departure, relation, now),
    seats,
    capacity: pricedCapacity(market, departure),
    sold: sold.map((entry) => ({ ...stopsOf(departure, entry), seats: entry.seats })),
  };
}

export interface Fares {
  of(relation: MarketRelation, seats: number): Fare;
  /** The whole party's, also where nothing is offered. Undefined if there is no room. */
  opportunityCost(relation: MarketRelation, seats: number): number | undefined;
}

/** The departure's fares at this moment, with these bookings on board. */
export function faresAt(
  pricer: TablePricer,
  departure: Departure,
  now: number,
  sold: readonly Entry[] = soldAt(departure.ledger, now),
): Fares {
  const { market } = pricer;
  const vehicle = vehicleWith(market, departure, sold);
  const withRoom = (relation: MarketRelation, seats: number) =>
    vehicle?.fits(relation, seats) && hasSeats(departure, vehicle.loads, relation, seats) ? vehicle : undefined;
  return {
    of(relation, seats) {
      const reason = offSale(departure, relation, boardingMinutes(market, relation), now);
      const roomy = withRoom(relation, seats);
      if (reason || !roomy) return { available: false, reason: reason ?? 'sold-out' };
      return pricer.offerOn(roomy, relation, seats, conditionsOf(departure, relation, now));
    },
    opportunityCost(relation, seats) {
      if (!withRoom(relation, seats)) return undefined;
      return pricer.opportunityCost(offerRequest(departure, market, relation, seats, now, sold));
    },
  };
}
