// How a departure at one moment becomes the pricer's input.

import { hasShape } from '../../catalogue/record.ts';
import { toMajor } from '../../common/currency.ts';
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import { HOUR_MS, MINUTE_MS } from '../../common/time.ts';
import type { Rules } from '../../network/rules.ts';
import type { FareConditions, Fares, Fare as PricedFare } from '../../pricing/fares.ts';
import { BeyondTable } from '../../pricing/reading.ts';
import { type Sale, Sales, type Stretch } from '../../pricing/sales.ts';
import type { TablePricer } from '../../pricing/table-pricer.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import { timesOfRoute } from '../../route/stop-times.ts';
import { trialFactor } from '../../route/trial.ts';
import { type Entry, type Origin, soldAt } from '../bookings/ledger.ts';
import { hasSeats, pricedCapacity } from '../bookings/room.ts';
import {
  type Departure,
  type DeparturePlan,
  hoursBeforeStart,
  offSale,
  overrideFor,
  startOf,
} from '../departures/departure.ts';
import { Trip } from '../departures/trip.ts';
import { SALES_LIMITS } from '../limits.ts';
import type { Services } from '../services.ts';
import type { NoOfferReason } from './quote-log.ts';

export type Fare =
  Extract<PricedFare, { available: true }> | { readonly available: false; readonly reason: NoOfferReason };

/** What the rules that apply to a departure come to. */
export type RuleTerms = Pick<FareConditions, 'demandFactor' | 'priceFactor' | 'minFare' | 'maxFare'>;

const EVIDENCE: Partial<Record<Origin, Sale['evidence']>> = { imposed: 'imposed', exchange: 'floor' };

/** Undefined if the departure has outlived its route, or the route's shape, so that no table will ever fit it. */
export async function pricerFor(
  { tables, catalogue }: Services,
  departure: DeparturePlan,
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

/** In whole minutes, as the times of sales are. */
export function watchedHours(departure: DeparturePlan): Stretch[] {
  const hoursAt = (instant?: number): number =>
    instant === undefined ? 0 : Math.max(0, hoursBeforeStart(departure, Math.round(instant / MINUTE_MS) * MINUTE_MS));
  const { onSale } = departure;
  return onSale.flatMap((from, i) => (i % 2 ? [] : { fromHours: hoursAt(from), toHours: hoursAt(onSale[i + 1]) }));
}

/** `start` is the departure's, in epoch milliseconds. */
export function saleOf(market: Market, start: number, { firstLeg, endLeg, seats, priceMinor, evidence }: Entry): Sale {
  return {
    firstLeg,
    endLeg,
    seats,
    price: toMajor(priceMinor, market.scale),
    hoursBefore: evidence && (start - evidence.quotedAt) / HOUR_MS,
    evidence: evidence && EVIDENCE[evidence.origin],
  };
}

/** The departure's room, and what these bookings tell of its demand. It needs no table. */
export function salesOf(market: Market, departure: DeparturePlan, sold: readonly Entry[]): Sales {
  const sales = new Sales(market, { capacity: pricedCapacity(market, departure), watched: watchedHours(departure) });
  const start = startOf(departure);
  for (const entry of sold) sales.add(saleOf(market, start, entry));
  return sales;
}

/** What was expected of a departure before any sale: its own factor, its rules', and that of its day and hour. */
export function plannedDemand(departure: DeparturePlan, market: Market, rules: Rules): number {
  const { route, demandFactor = 1 } = departure.settings;
  const start = startOf(departure);
  return demandFactor * rules.for(route, market.route.timeZone, start).demandFactor * market.calendarFactor(start);
}

interface Moment {
  readonly now: number;
  readonly rules: RuleTerms;
  readonly shopper?: string;
  /** Default: all that have seats now. */
  readonly sold?: readonly Entry[];
}

/** A departure's fares at one moment. */
export class PriceList {
  readonly market: Market;
  readonly trip: Trip;
  readonly sales: Sales;
  readonly conditions: FareConditions & { readonly demandFactor: number };
  readonly fares: Fares;
  private readonly isFull: boolean;

  constructor(
    readonly pricer: TablePricer,
    readonly departure: Departure,
    readonly moment: Moment,
  ) {
    const { market } = pricer;
    const { now, rules, shopper, sold = soldAt(departure.ledger, now) } = moment;
    const departsAt = startOf(departure);
    this.market = market;
    this.trip = new Trip(departure, timesOfRoute(market.route), (span) => market.relationOver(span) !== undefined);
    this.sales = salesOf(market, departure, sold);
    this.isFull = sold.length >= SALES_LIMITS.liveBookings;
    this.conditions = {
      departsAt,
      ...rules,
      hoursBefore: hoursBeforeStart(departure, now),
      demandFactor: (departure.settings.demandFactor ?? 1) * (rules.demandFactor ?? 1),
      trialFactor: trialFactor(market.route.pricing?.trials, departsAt, shopper),
      overrideOf: (relation) => overrideFor(departure, relation),
      onSale: (relation, seats) => !this.offSale(relation) && this.hasRoom(relation, seats),
    };
    this.fares = pricer.fares(this.sales, this.conditions);
  }

  offSale(relation: MarketRelation): 'departed' | 'closed' | undefined {
    return offSale(this.departure, relation, this.trip.boardsAt(relation), this.moment.now);
  }

  of(relation: MarketRelation, seats: number): Fare {
    const reason = this.offSale(relation) ?? (this.hasRoom(relation, seats) ? undefined : 'sold-out');
    return reason ? { available: false, reason } : this.fromTable(() => this.fares.offer(relation, seats));
  }

  /** The whole party's, also where nothing is offered. Undefined if there is no room. */
  opportunityCost(relation: MarketRelation, seats: number): number | undefined {
    return this.hasRoom(relation, seats)
      ? this.fromTable(() => this.fares.opportunityCost(relation, seats))
      : undefined;
  }

  /** A table of format 1 can't price every vehicle at every demand. Its successor is on its way. */
  private fromTable<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (cause) {
      if (!(cause instanceof BeyondTable)) throw cause;
      const route = show(this.departure.settings.route);
      throw new Refusal(
        'route-not-ready',
        `there are no prices for this vehicle and demand until route ${route} is solved again`,
        { cause },
      );
    }
  }

  private hasRoom(relation: MarketRelation, seats: number): boolean {
    return !this.isFull && hasSeats(this.departure, this.sales.vehicle.loads, relation, seats);
  }
}

/** Undefined if no table will ever fit the departure. */
export async function priceListOf(
  services: Services,
  departure: Departure,
  shopper?: string,
): Promise<PriceList | undefined> {
  // In turn, so that a failure of one leaves no download running.
  const rules = await services.network.rules();
  const pricer = await pricerFor(services, departure);
  if (!pricer) return undefined;
  const terms = rules.for(departure.settings.route, pricer.market.route.timeZone, startOf(departure));
  return new PriceList(pricer, departure, { now: services.now(), rules: terms, shopper });
}

/** For what can be answered without prices too, and must be whatever has become of the route and of S3. */
export function priceListIfReady(services: Services, departure: Departure): Promise<PriceList | undefined> {
  return priceListOf(services, departure).catch((error: unknown) => {
    if (!(error instanceof Refusal))
      services.log.warn('an answer goes without prices', { departure: departure.id, error });
    return undefined;
  });
}
