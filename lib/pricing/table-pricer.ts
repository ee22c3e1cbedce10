// The online phase. With λ clients still expected, a sale that leads from state s to s′ has the opportunity cost
//
//   c = Σ_k Poisson(k; λ) · ( S(s, k) − S(s′, k) )        or, with the continuous method,  V(s, λ) − V(s′, λ)
//
// and the offer is the best price at that cost.
import { InputError } from '../route/input-error.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import { PriceSearch } from './best-price.ts';
import type { Layout } from './layout.ts';
import { dispatchRecovered, expectedRows, interpolate, type Level } from './level.ts';
import { emptyVehicle } from './occupancy.ts';
import type { Offer, OfferRequest, Pricer, ProfitRequest, TableSummary, Ticket } from './pricer.ts';
import { isBetween, refuse, relationOf, spanOf } from './request.ts';
import { encodeTables, type Tables } from './table-format.ts';
import type { Vehicle } from './vehicle.ts';

export type Conditions = Pick<OfferRequest, 'hoursBefore' | 'demandFactor' | 'minPrice' | 'maxPrice'>;

export class TablePricer implements Pricer {
  readonly market: Market;
  readonly summary: TableSummary;
  /** Roughly what it holds in memory. */
  readonly memoryBytes: number;
  private readonly layout: Layout;
  private readonly levels: readonly Level[];
  private readonly factors: readonly number[];
  private readonly searches: (PriceSearch | undefined)[];

  constructor({ market, layout, levels }: Tables) {
    this.market = market;
    this.layout = layout;
    this.levels = levels;
    this.factors = levels.map((level) => level.factor);
    this.searches = market.relations.map(() => undefined);
    const method = market.route.pricing?.method ?? 'poisson';
    this.summary = { occupancy: layout.occupancy, method, states: layout.states, expectedClients: market.demand.total };
    const rows = levels.reduce((sum, { table }) => sum + table.rows.length, 0);
    const points = market.relations.reduce((sum, { acceptance }) => sum + acceptance.length, 0);
    this.memoryBytes = rows * (4 * layout.states + 200) + 200 * points;
  }

  offer(request: OfferRequest): Offer {
    const relation = relationOf(this.market, request);
    const vehicle = this.vehicleAfter(request.sold, request.capacity);
    return vehicle
      ? this.offerOn(vehicle, relation, request.seats ?? 1, request)
      : { available: false, reason: 'sold-out' };
  }

  /** The whole party's, also where no price covers it; undefined if there is no room. */
  opportunityCost(request: OfferRequest): number | undefined {
    const relation = relationOf(this.market, request);
    const { seats = 1, sold, capacity } = request;
    const vehicle = this.vehicleAfter(sold, capacity);
    return vehicle?.fits(relation, seats) ? this.costOn(vehicle, relation, seats, request) : undefined;
  }

  expectedProfit({ sold, clients }: ProfitRequest): number {
    const { market, layout, levels } = this;
    const reach = Math.floor(levels[levels.length - 1].table.reach);
    if (!isBetween(clients, 0, reach)) refuse('clients', clients, `from 0 to ${reach}, the reach of this table`);
    const vehicle = this.vehicleAfter(sold);
    if (!vehicle) throw new InputError([{ path: 'sold', message: "these tickets don't fit in the vehicle" }]);
    const freeShare = 1 - vehicle.taken.reduce((sum, taken) => sum + taken) / (market.legs * market.seats);
    const gain = interpolate(this.factors, clients / (market.demand.total * freeShare) || 0, (index) => {
      const level = levels[index];
      const gained = layout.value(level.table.at(clients), vehicle) - clients * level.sharedGain;
      return gained - (vehicle.empty ? dispatchRecovered(level, vehicle.capacity, clients) : 0);
    });
    return Math.max(0, gain) - vehicle.cost();
  }

  toBytes(): Uint8Array {
    return encodeTables({ market: this.market, layout: this.layout, levels: this.levels });
  }

  emptyVehicle(capacity?: number): Vehicle {
    return emptyVehicle(this.market, capacity);
  }

  /** `offer` for a caller that keeps the vehicle from sale to sale. It checks nothing. */
  offerOn(vehicle: Vehicle, relation: MarketRelation, seats: number, conditions: Conditions): Offer {
    if (!vehicle.fits(relation, seats)) return { available: false, reason: 'sold-out' };
    const opportunityCost = this.costOn(vehicle, relation, seats, conditions);
    const best = this.search(relation, conditions).best(opportunityCost / seats + relation.costPerSeat);
    if (!best) return { available: false, reason: 'protected' };
    const { price, probability } = best;
    return { available: true, price, probability, opportunityCost, expectedClients: this.clientsLeft(conditions) };
  }

  private clientsLeft({ hoursBefore, demandFactor = 1 }: Conditions): number {
    return demandFactor * this.market.demand.clientsLeft(hoursBefore);
  }

  private costOn(vehicle: Vehicle, relation: MarketRelation, seats: number, conditions: Conditions): number {
    const clients = this.clientsLeft(conditions);
    // Fewer seats make the legs as scarce as more clients would.
    const scarcity = (conditions.demandFactor ?? 1) * (this.market.seats / vehicle.capacity);
    const future = interpolate(this.factors, scarcity, (index) => {
      const level = this.levels[index];
      const drop = this.layout.drop(expectedRows(level.table, this.summary.method, clients), vehicle, relation, seats);
      return drop - (vehicle.empty ? dispatchRecovered(level, vehicle.capacity, clients) : 0);
    });
    const cost = vehicle.addedCost(relation, seats) + future;
    return this.layout.costsCanFall ? cost : Math.max(0, cost);
  }

  private search(relation: MarketRelation, limits: Conditions): PriceSearch {
    if (limits.minPrice !== undefined || limits.maxPrice !== undefined)
      return new PriceSearch(this.market, relation, limits);
    const search = this.searches[relation.index] ?? new PriceSearch(this.market, relation);
    this.searches[relation.index] = search;
    return search;
  }

  private vehicleAfter(sold: readonly Ticket[] = [], capacity?: number): Vehicle | undefined {
    if (!Array.isArray(sold)) refuse('sold', sold, 'a list of tickets');
    const vehicle = this.emptyVehicle(capacity);
    let fitted = true;
    for (let i = 0; i < sold.length; i++) {
      fitted = vehicle.sell(spanOf(this.market, sold[i], i), sold[i].seats ?? 1) && fitted;
    }
    return fitted ? vehicle : undefined;
  }
}
