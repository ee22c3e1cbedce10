// Why one seat of a relation costs what it does. Prices and costs are in major units, unless they are Money.

import { toMinor } from '../common/currency.ts';
import { show } from '../common/input-error.ts';
import { type Money, money } from '../common/money.ts';
import { Refusal } from '../common/refusal.ts';
import { type PriceLimits, PriceSearch } from '../pricing/best-price.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import type { AcceptancePoint } from '../route/schema.ts';
import { hasSeats } from '../sales/bookings/room.ts';
import { overrideFor } from '../sales/departures/departure.ts';
import { getDeparture } from '../sales/departures/find.ts';
import { type PriceList, priceListOf } from '../sales/quotes/fare.ts';
import type { Services } from '../sales/services.ts';

interface BindingLimit {
  readonly kind: 'minPrice' | 'maxPrice';
  readonly setOn: 'route' | 'departure';
  readonly price: number;
  /** The best price with no limit at all. */
  readonly unlimitedPrice: number;
}

export interface Explanation {
  /** If set, clients don't get `offer`. */
  readonly offSale?: 'closed' | 'departed';
  readonly offer:
    | { readonly available: true; readonly price: Money; readonly probability: number }
    | { readonly available: false; readonly reason: 'sold-out' | 'protected' };
  /** Missing if there is no room. */
  readonly opportunityCost?: number;
  readonly costPerSeat: number;
  readonly expectedClients: number;
  readonly hoursBefore: number;
  readonly seatsLeft: number;
  readonly acceptance: readonly AcceptancePoint[];
  readonly limit?: BindingLimit;
  /** From now until departure, if nothing more is sold. A point has no price where none would be offered. */
  readonly overTime: readonly { readonly hoursBefore: number; readonly price?: number }[];
  /** After more single seats of this relation were sold at this moment, up to the last seat. */
  readonly withSales: readonly { readonly seatsSold: number; readonly price?: number }[];
}

const CURVE_STEPS = 40;

function bindingLimit(
  market: Market,
  relation: MarketRelation,
  request: PriceLimits,
  cost: number,
): BindingLimit | undefined {
  const unlimited = { ...relation, minPrice: undefined, maxPrice: undefined };
  const unlimitedPrice = new PriceSearch(market, unlimited).best(cost + relation.costPerSeat)?.price;
  if (unlimitedPrice === undefined) return undefined;
  for (const kind of ['minPrice', 'maxPrice'] as const) {
    const price = request[kind] ?? relation[kind];
    if (price === undefined || (kind === 'minPrice' ? unlimitedPrice >= price : unlimitedPrice <= price)) continue;
    return { kind, setOn: request[kind] === undefined ? 'route' : 'departure', price, unlimitedPrice };
  }
  return undefined;
}

function explain(list: PriceList, relation: MarketRelation): Explanation {
  const { market, pricer, departure, sales, conditions } = list;
  const { hoursBefore } = conditions;
  const facts = {
    offSale: list.offSale(relation),
    costPerSeat: relation.costPerSeat,
    expectedClients: list.fares.expectedClients,
    hoursBefore,
    acceptance: relation.acceptance,
  };
  const { vehicle } = sales;
  const hasRoom = (): boolean =>
    !sales.overfull && vehicle.fits(relation, 1) && hasSeats(departure, vehicle.loads, relation, 1);
  if (!hasRoom()) {
    return { ...facts, offer: { available: false, reason: 'sold-out' }, seatsLeft: 0, overTime: [], withSales: [] };
  }

  const offer = list.fares.offer(relation, 1);
  const opportunityCost = list.fares.opportunityCost(relation, 1) ?? 0;
  const priceAt = (hours: number): number | undefined => {
    const then = pricer.fares(sales, { ...conditions, hoursBefore: hours }).offer(relation, 1);
    return then.available ? then.price : undefined;
  };
  // Nothing moves before the first client can come, so all but the first point lie within the booking period.
  const period = Math.min(hoursBefore, market.demand.horizonHours);
  const steps = Array.from({ length: CURVE_STEPS + 1 }, (_, i) => period * (1 - i / CURVE_STEPS));
  const overTime = [...new Set([hoursBefore, ...steps])].map((hours) => ({
    hoursBefore: hours,
    price: priceAt(hours),
  }));

  const prices: (number | undefined)[] = [];
  for (; hasRoom(); vehicle.sell(relation, 1)) prices.push(priceAt(hoursBefore));

  return {
    ...facts,
    offer: offer.available
      ? {
          available: true,
          price: money(toMinor(offer.price, market.scale), market.route.currency),
          probability: offer.probability,
        }
      : offer,
    opportunityCost,
    seatsLeft: prices.length,
    limit: bindingLimit(market, relation, overrideFor(departure, relation) ?? {}, opportunityCost),
    overTime,
    withSales: prices.map((price, seatsSold) => ({ seatsSold, price })),
  };
}

/** Nobody asked for a ticket, so nothing is logged. */
export async function explainFare(
  services: Services,
  departureId: string,
  from: string,
  to: string,
): Promise<Explanation> {
  const list = await priceListOf(services, await getDeparture(services, departureId));
  const relation = list?.market.relation(from, to);
  if (list && relation) return explain(list, relation);
  throw new Refusal('not-found', `departure ${show(departureId)} has no fare from ${show(from)} to ${show(to)}`);
}
