// The online phase. With λ clients still expected, a sale that leads from state s to s′ has the opportunity cost
//
//   c = Σ_k Poisson(k; λ) · ( S(s, k) − S(s′, k) )        or, with the continuous method,  V(s, λ) − V(s′, λ)
//
// and the offer is the best price at that cost.
import { InputError } from '../common/input-error.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import { PriceSearch } from './best-price.ts';
import { blendLevels, dispatchRecovered, expectedRows } from './level.ts';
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
  private readonly tables: Tables;
  private readonly searches: (PriceSearch | undefined)[];

  constructor(tables: Tables) {
    const { market, layout, levels } = tables;
    this.market = market;
    this.tables = tables;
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
    return vehicle?.fits(relation, seats)
      ? this.costOn(vehicle, relation, seats, request, this.search(relation, request))
      : undefined;
  }

  expectedProfit({ sold, clients }: ProfitRequest): number {
    const { market, layout, levels } = this.tables;
    const reach = Math.floor(levels[levels.length - 1].table.reach);
    if (!isBetween(clients, 0, reach)) refuse('clients', clients, `from 0 to ${reach}, the reach of this table`);
    const vehicle = this.vehicleAfter(sold);
    if (!vehicle) throw new InputError([{ path: 'sold', message: "these tickets don't fit in the vehicle" }]);
    const freeShare = 1 - vehicle.taken.reduce((sum, taken) => sum + taken) / (market.legs * market.seats);
    const scarcity = clients / (market.demand.total * freeShare) || 0;
    const gain = blendLevels(this.tables, scarcity, clients, (level, left) => {
      const gained = layout.value(level.table.at(left), vehicle) - left * level.sharedGain;
      return gained - (vehicle.empty ? dispatchRecovered(level, vehicle.capacity, left) : 0);
    });
    return Math.max(0, gain) - vehicle.cost();
  }

  toBytes(): Uint8Array {
    return encodeTables(this.tables);
  }

  emptyVehicle(capacity?: number): Vehicle {
    return emptyVehicle(this.market, capacity);
  }

  /** `offer` for a caller that keeps the vehicle from sale to sale. It checks nothing. */
  offerOn(vehicle: Vehicle, relation: MarketRelation, seats: number, conditions: Conditions): Offer {
    if (!vehicle.fits(relation, seats)) return { available: false, reason: 'sold-out' };
    const search = this.search(relation, conditions);
    const opportunityCost = this.costOn(vehicle, relation, seats, conditions, search);
    const best = search.best(opportunityCost / seats + relation.costPerSeat);
    if (!best) return { available: false, reason: 'protected' };
    const { price, probability } = best;
    return { available: true, price, probability, opportunityCost, expectedClients: this.clientsLeft(conditions) };
  }

  private clientsLeft({ hoursBefore, demandFactor = 1 }: Conditions): number {
    return demandFactor * this.market.demand.clientsLeft(hoursBefore);
  }

  private costOn(
    vehicle: Vehicle,
    relation: MarketRelation,
    seats: number,
    conditions: Conditions,
    search: PriceSearch,
  ): number {
    const { layout, levels } = this.tables;
    // Fewer seats make the legs as scarce as more clients would.
    const scarcity = (conditions.demandFactor ?? 1) * (this.market.seats / vehicle.capacity);
    const future = blendLevels(this.tables, scarcity, this.clientsLeft(conditions), (level, clients) => {
      const drop = layout.drop(expectedRows(level.table, this.summary.method, clients), vehicle, relation, seats);
      return drop - (vehicle.empty ? dispatchRecovered(level, vehicle.capacity, clients) : 0);
    });
    const cost = Math.max(vehicle.addedCost(relation, seats) + future, layout.costsCanFall ? -Infinity : 0);
    // Under heavy demand a seat's worth creeps up to the highest price without reaching it. Rounding must not take it
    // there, or an empty vehicle would turn away the very clients that its seats are kept for.
    const ceiling = seats * ((search.highestPrice ?? 0) - relation.costPerSeat);
    const rounding = Math.min(future, 2 * levels[0].table.rows[0].quantum);
    return Math.abs(cost - ceiling) < rounding ? cost - rounding : cost;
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
