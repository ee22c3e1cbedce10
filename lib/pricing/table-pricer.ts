// The online phase. With λ clients still expected, a sale that leads from state s to s′ has the opportunity cost
//
//   c = Σ_k Poisson(k; λ) · ( S(s, k) − S(s′, k) )        or, with the continuous method,  V(s, λ) − V(s′, λ)
//
// and the offer is the best price at that cost.
import { InputError } from '../common/input-error.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import type { PriceSearch } from './best-price.ts';
import { type Fare, type FareConditions, Fares } from './fares.ts';
import { blendLevels, dispatchRecovered, expectedRows } from './level.ts';
import { emptyVehicle } from './occupancy.ts';
import type { Offer, OfferRequest, Pricer, ProfitRequest, TableSummary } from './pricer.ts';
import { isBetween, readRequest, readSales, refuse } from './request.ts';
import { Sales } from './sales.ts';
import { encodeTables, type Tables } from './table-format.ts';
import type { Vehicle } from './vehicle.ts';

export type Conditions = Pick<OfferRequest, 'hoursBefore' | 'demandFactor' | 'minPrice' | 'maxPrice'>;

/** Just the fields that the library promises. */
export function toOffer(fare: Fare): Offer {
  if (!fare.available) return fare;
  const { price, probability, opportunityCost, expectedClients, demandFactor } = fare;
  return { available: true, price, probability, opportunityCost, expectedClients, demandFactor };
}

export class TablePricer implements Pricer {
  readonly market: Market;
  readonly summary: TableSummary;
  /** Roughly what it holds in memory. */
  readonly memoryBytes: number;
  private readonly tables: Tables;

  constructor(tables: Tables) {
    const { market, layout, levels } = tables;
    this.market = market;
    this.tables = tables;
    const { method } = market;
    this.summary = { occupancy: layout.occupancy, method, states: layout.states, expectedClients: market.demand.total };
    const rows = levels.reduce((sum, { table }) => sum + table.rows.length, 0);
    const points = market.relations.reduce((sum, { acceptance }) => sum + acceptance.length, 0);
    this.memoryBytes = rows * (4 * layout.states + 200) + 200 * points;
  }

  offer(request: OfferRequest): Offer {
    const { relation, seats, sales, conditions } = readRequest(this.market, request);
    return toOffer(this.fares(sales, conditions).offer(relation, seats));
  }

  /** The whole party's, also where no price covers it; undefined if there is no room. */
  opportunityCost(request: OfferRequest): number | undefined {
    const { relation, seats, sales, conditions } = readRequest(this.market, request);
    return this.fares(sales, conditions).opportunityCost(relation, seats);
  }

  /** One departure's fares at one moment. They hold until a sale is added to `sales`. */
  fares(sales: Sales, conditions: FareConditions): Fares {
    return new Fares(
      sales,
      conditions,
      (demandFactor) => (relation, seats, search) =>
        this.costOn(sales.vehicle, relation, seats, { hoursBefore: conditions.hoursBefore, demandFactor }, search),
    );
  }

  expectedProfit({ sold, clients }: ProfitRequest): number {
    const { market, layout, levels } = this.tables;
    const reach = Math.floor(levels[levels.length - 1].table.reach);
    if (!isBetween(clients, 0, reach)) refuse('clients', clients, `from 0 to ${reach}, the reach of this table`);
    const { vehicle, overfull } = readSales(market, { sold });
    if (overfull) throw new InputError([{ path: 'sold', message: "these tickets don't fit in the vehicle" }]);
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
    const { hoursBefore, demandFactor } = conditions;
    const sales = new Sales(this.market, { vehicle, watched: [] });
    return toOffer(
      this.fares(sales, {
        hoursBefore,
        demandFactor,
        overrideOf: (other) => (other === relation ? conditions : undefined),
      }).offer(relation, seats),
    );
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
}
