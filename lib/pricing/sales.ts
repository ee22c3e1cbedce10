// What one departure has sold, and what that tells. A sale at price x stands for 1 / a(x) clients. With W their sum,
// E the clients expected so far, b the share of clients who usually buy, and A = 1 / demandSpread²,
//
//   θ = expected factor · (A + b·W) / (A + b·E)
//
// is the mean of a gamma posterior of the departure's demand factor.
import { DEMAND_FACTOR } from '../route/limits.ts';
import type { Market, MarketRelation, Span } from '../route/market.ts';
import { emptyVehicle } from './occupancy.ts';
import type { Vehicle } from './vehicle.ts';

export interface Sale extends Span {
  readonly seats: number;
  /** Per seat, as it was quoted. Without it, or without `hoursBefore`, the sale only takes seats. */
  readonly price?: number;
  readonly hoursBefore?: number;
  /** `imposed`: a rule or an override set the price. `floor`: it counts for `neverLower`, but is no new client. */
  readonly evidence?: 'imposed' | 'floor';
}

/** From so many hours before departure down to so many. */
export interface Stretch {
  readonly fromHours: number;
  readonly toHours: number;
}

export interface SalesOptions {
  readonly capacity?: number;
  /** When it was on sale and kept evidence; they don't overlap. Other hours are neither sales nor silence. Default: all. */
  readonly watched?: readonly Stretch[];
  /** In order of sale. */
  readonly sold?: Iterable<Sale>;
  readonly vehicle?: Vehicle;
}

const ALWAYS: readonly Stretch[] = [{ fromHours: Number.POSITIVE_INFINITY, toHours: 0 }];
const USUALLY_BUY = 0.4;
const MOST_CLIENTS_A_SALE = 20;

export class Sales {
  readonly market: Market;
  readonly vehicle: Vehicle;
  /** Whether some sale didn't fit, so that they lead to no state and nothing more is sold. */
  overfull = false;
  private readonly watched: readonly Stretch[];
  private readonly floors = new Map<number, number>();
  private clients = 0;

  constructor(market: Market, { capacity, watched = ALWAYS, sold = [], vehicle }: SalesOptions = {}) {
    this.market = market;
    this.vehicle = vehicle ?? emptyVehicle(market, capacity);
    this.watched = watched;
    for (const sale of sold) this.add(sale);
  }

  add(sale: Sale): void {
    if (!this.vehicle.sell(sale, sale.seats)) this.overfull = true;
    const { price, hoursBefore, evidence } = sale;
    if (price === undefined || hoursBefore === undefined) return;
    const { market } = this;
    const relation = market.relationOver(sale);
    if (!relation) return;
    if (market.route.pricing?.neverLower && price > this.floor(relation)) this.floors.set(relation.index, price);
    if (!market.route.demandSpread || evidence === 'floor' || !this.wasWatched(hoursBefore)) return;
    const most = evidence === 'imposed' ? 1 / USUALLY_BUY : MOST_CLIENTS_A_SALE;
    this.clients += Math.min(most, 1 / market.accepts(relation, price, hoursBefore));
  }

  /** The price that `neverLower` keeps this relation from falling below; 0 if there is none. */
  floor({ index }: MarketRelation): number {
    return this.floors.get(index) ?? 0;
  }

  /** The demand factor to price at. `expected` is all that was known before any sale. */
  demandFactor(expected: number, hoursBefore: number): number {
    const { route, demand } = this.market;
    let factor = expected;
    if (route.demandSpread) {
      let come = 0;
      for (const { fromHours, toHours } of this.watched) {
        come += Math.max(0, demand.clientsLeft(fromHours) - demand.clientsLeft(Math.max(toHours, hoursBefore)));
      }
      const weight = USUALLY_BUY * route.demandSpread ** 2;
      factor *= (1 + weight * this.clients) / (1 + weight * expected * come);
    }
    return Math.max(DEMAND_FACTOR.min, Math.min(DEMAND_FACTOR.max, factor));
  }

  private wasWatched(hoursBefore: number): boolean {
    if (hoursBefore < 0 || hoursBefore > this.market.demand.horizonHours) return false;
    for (const { fromHours, toHours } of this.watched)
      if (hoursBefore <= fromHours && hoursBefore >= toHours) return true;
    return false;
  }
}
