// Why one seat of a relation costs what it does. Prices and costs are in major units, unless they are Money.

import { toMinor } from '../common/currency.ts';
import { show } from '../common/input-error.ts';
import { type Money, money } from '../common/money.ts';
import { Refusal } from '../common/refusal.ts';
import { takingTurns } from '../common/turns.ts';
import type { NamedRule } from '../network/rules.ts';
import { NO_LIMITS, searchAt } from '../pricing/best-price.ts';
import type { Binding } from '../pricing/fare-bounds.ts';
import type { MarketRelation } from '../route/market.ts';
import type { AcceptancePoint } from '../route/schema.ts';
import { hasSeats } from '../sales/bookings/room.ts';
import { overrideFor, startOf } from '../sales/departures/departure.ts';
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

type AppliedRule = Pick<NamedRule, 'id' | 'name' | 'demandFactor' | 'priceFactor' | 'minFare' | 'maxFare'>;

/** Demand factors. `expected` is the product of the three before it, and `inferred` what its sales have made of that. */
type Demand = Record<'departure' | 'rules' | 'calendar' | 'expected' | 'inferred', number>;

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
  /** Of the clients who ask now, so with `willingness` in it. */
  readonly acceptance: readonly AcceptancePoint[];
  readonly willingness: number;
  readonly demand: Demand;
  readonly usualFare?: number;
  /** With no rule and no limit. */
  readonly bestPrice?: number;
  /** Why the fare is not `bestPrice`, with the ids of the rules behind that. */
  readonly binding?: { readonly by: Binding; readonly rules: readonly string[] };
  readonly rules: readonly AppliedRule[];
  readonly limit?: BindingLimit;
  /** From now until departure, if nothing more is sold. A point has no price where none would be offered. */
  readonly overTime: readonly { readonly hoursBefore: number; readonly price?: number }[];
  /** After more single seats of this relation were sold at this moment, up to the last seat. */
  readonly withSales: readonly { readonly seatsSold: number; readonly price?: number }[];
}

const CURVE_STEPS = 40;
const LIMITS: readonly Binding[] = ['minPrice', 'maxPrice', 'overrideMinPrice', 'overrideMaxPrice'];

function bindingLimit(
  { departure }: PriceList,
  relation: MarketRelation,
  unlimitedPrice: number,
): BindingLimit | undefined {
  const override = overrideFor(departure, relation);
  for (const kind of ['minPrice', 'maxPrice'] as const) {
    const own = override?.[kind];
    const price = own ?? relation[kind];
    if (price === undefined || (kind === 'minPrice' ? unlimitedPrice >= price : unlimitedPrice <= price)) continue;
    return { kind, setOn: own === undefined ? 'route' : 'departure', price, unlimitedPrice };
  }
  return undefined;
}

/** Factors multiply, so each counts; of bounds, only the tightest does. */
function rulesBehind(by: Binding, { conditions }: PriceList, rules: readonly AppliedRule[]): string[] {
  const isBehind = (rule: AppliedRule): boolean =>
    by === 'priceFactor'
      ? (rule.priceFactor ?? 1) !== 1
      : (by === 'minFare' || by === 'maxFare') && rule[by] === conditions[by];
  return rules.filter(isBehind).map(({ id }) => id);
}

function demandOf({ market, departure, moment, fares }: PriceList): Demand {
  const own = departure.settings.demandFactor ?? 1;
  const [rules, calendar] = [moment.rules.demandFactor ?? 1, market.calendarFactor(startOf(departure))];
  return { departure: own, rules, calendar, expected: own * rules * calendar, inferred: fares.demandFactor };
}

function hasRoom({ departure, sales }: PriceList, relation: MarketRelation): boolean {
  return !sales.overfull && sales.vehicle.fits(relation, 1) && hasSeats(departure, sales.vehicle.loads, relation, 1);
}

/** It sells the list's seats, so it comes last. */
async function curvesOf(
  list: PriceList,
  relation: MarketRelation,
): Promise<Pick<Explanation, 'overTime' | 'withSales' | 'seatsLeft'>> {
  const { market, pricer, sales, conditions } = list;
  const { hoursBefore } = conditions;
  const turn = takingTurns();
  const priceAt = async (hours: number): Promise<number | undefined> => {
    await turn();
    const then = pricer.fares(sales, { ...conditions, hoursBefore: hours }).offer(relation, 1);
    return then.available ? then.price : undefined;
  };
  // Nothing moves before the first client can come, so all but the first point lie within the booking period.
  const period = Math.min(hoursBefore, market.demand.horizonHours);
  const steps = Array.from({ length: CURVE_STEPS + 1 }, (_, i) => period * (1 - i / CURVE_STEPS));
  const overTime = [];
  for (const hours of new Set([hoursBefore, ...steps]))
    overTime.push({ hoursBefore: hours, price: await priceAt(hours) });

  // With `ordered`, one fare may take those of all other trips to make, so a large vehicle has fewer points than seats.
  const stride = market.route.pricing?.ordered ? Math.ceil(sales.vehicle.capacity / (2 * CURVE_STEPS)) : 1;
  const { firstLeg, endLeg } = relation;
  const withSales = [];
  let seatsSold = 0;
  for (let price: number | undefined; hasRoom(list, relation); seatsSold++) {
    if (seatsSold % stride === 0) {
      price = await priceAt(hoursBefore);
      withSales.push({ seatsSold, price });
    }
    sales.add({ firstLeg, endLeg, seats: 1, price, hoursBefore });
  }
  return { overTime, withSales, seatsLeft: seatsSold };
}

async function explain(list: PriceList, relation: MarketRelation, rules: readonly AppliedRule[]): Promise<Explanation> {
  const { market, fares, conditions } = list;
  const { hoursBefore } = conditions;
  const { willingness, expectedClients } = fares;
  const { costPerSeat, usualFare, index } = relation;
  const { acceptance } = market.relationsAt(hoursBefore)[index];
  const facts = {
    ...{ offSale: list.offSale(relation), costPerSeat, expectedClients, hoursBefore, willingness, usualFare, rules },
    acceptance: acceptance.map(({ price, probability }) => ({ price: price * willingness, probability })),
    demand: demandOf(list),
  };
  if (!hasRoom(list, relation)) {
    return { ...facts, offer: { available: false, reason: 'sold-out' }, seatsLeft: 0, overTime: [], withSales: [] };
  }

  // The list refuses where its table can't serve; it has no cost for a departure that has all the bookings it can hold.
  const opportunityCost = list.opportunityCost(relation, 1) ?? fares.opportunityCost(relation, 1) ?? 0;
  const offer = fares.offer(relation, 1);
  const bestPrice = searchAt(market, relation, hoursBefore, NO_LIMITS).best(opportunityCost + costPerSeat)?.price;
  const by = offer.available ? offer.binding : undefined;
  const isLimited = !offer.available || (by !== undefined && LIMITS.includes(by));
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
    bestPrice,
    binding: by && { by, rules: rulesBehind(by, list, rules) },
    limit: isLimited && bestPrice !== undefined ? bindingLimit(list, relation, bestPrice) : undefined,
    ...(await curvesOf(list, relation)),
  };
}

/** Nobody asked for a ticket, so nothing is logged. */
export async function explainFare(
  services: Services,
  departureId: string,
  from: string,
  to: string,
): Promise<Explanation> {
  const departure = await getDeparture(services, departureId);
  const list = await priceListOf(services, departure);
  const relation = list?.market.relationAsked(from, to);
  if (!list || !relation) {
    throw new Refusal('not-found', `departure ${show(departureId)} has no fare from ${show(from)} to ${show(to)}`);
  }
  const rules = (await services.network.rules())
    .applying(departure.settings.route, list.market.route.timeZone, startOf(departure))
    .map(({ id, name, demandFactor, priceFactor, minFare, maxFare }) => ({
      id,
      name,
      demandFactor,
      priceFactor,
      minFare,
      maxFare,
    }));
  return explain(list, relation, rules);
}
