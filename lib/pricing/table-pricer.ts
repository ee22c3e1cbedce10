// The online phase. With λ clients still expected, a sale that leads from state s to s′ has the opportunity cost
//
//   c = Σ_k Poisson(k; λ) · ( S(s, k) − S(s′, k) )        or, with the continuous method,  V(s, λ) − V(s′, λ)
//
// and the offer is the best price at that cost.
import { InputError } from '../common/input-error.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import type { PriceSearch } from './best-price.ts';
import { type Fare, type FareConditions, Fares } from './fares.ts';
import type { Size, Tables } from './level.ts';
import type { Offer, OfferRequest, Pricer, ProfitRequest, TableSummary } from './pricer.ts';
import { expectedGain, Reading } from './reading.ts';
import { isBetween, readRequest, readSales, refuse } from './request.ts';
import type { Sales } from './sales.ts';
import { decodeTables, TABLE_FORMAT_VERSION } from './table-format.ts';
import type { Vehicle } from './vehicle.ts';

/** Just the fields that the library promises. */
function toOffer(fare: Fare): Offer {
  if (!fare.available) return fare;
  const { price, probability, opportunityCost, expectedClients, demandFactor } = fare;
  return { available: true, price, probability, opportunityCost, expectedClients, demandFactor };
}

export class TablePricer implements Pricer {
  readonly market: Market;
  readonly summary: TableSummary;
  /** Roughly what it holds in memory once every level has been read. */
  readonly memoryBytes: number;
  /** Whether its table is of an earlier format, which serves fewer vehicles and demand factors. */
  readonly outdated: boolean;
  private readonly tables: Tables;
  private readonly own: Size;
  private readonly bytes: Uint8Array;

  /** It keeps the bytes. `market` spares reading the route in them again. */
  constructor(bytes: Uint8Array, market?: Market) {
    const { version, ...tables } = decodeTables(bytes, market);
    this.bytes = bytes;
    this.tables = tables;
    this.market = tables.market;
    this.outdated = version < TABLE_FORMAT_VERSION;
    const { seats, method, demand, relations } = this.market;
    this.own = tables.sizes.find(({ layout }) => layout.seats === seats) as Size;
    const { occupancy, states } = this.own.layout;
    this.summary = { occupancy, method, states, expectedClients: demand.total };
    const profiles = relations.flatMap((relation) => [relation, ...(relation.periods ?? [])]);
    this.memoryBytes = profiles.reduce((sum, { acceptance = [] }) => sum + 200 * acceptance.length, bytes.length);
    for (const { layout, levels } of tables.sizes) {
      for (const { knots } of levels) this.memoryBytes += knots.length * (4 * layout.states + 200);
    }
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
    return new Fares(sales, conditions, (demandFactor, clients) => {
      let reading: Reading | undefined;
      return (relation, seats, search) => {
        reading ??= new Reading(this.tables, sales.vehicle, demandFactor, clients);
        return this.costOn(reading, sales.vehicle, relation, seats, search);
      };
    });
  }

  expectedProfit({ sold, clients }: ProfitRequest): number {
    const { knots, upTo } = this.own.levels[this.own.levels.length - 1];
    const last = knots[knots.length - 1];
    const reach = this.market.changes ? upTo * this.market.demand.total : Math.floor(last);
    if (!isBetween(clients, 0, reach))
      refuse('clients', clients, `from 0 to ${Math.floor(reach)}, the reach of this table`);
    const { vehicle, overfull } = readSales(this.market, { sold });
    if (overfull) throw new InputError([{ path: 'sold', message: "these tickets don't fit in the vehicle" }]);
    return expectedGain(this.own, vehicle, clients) - vehicle.cost();
  }

  toBytes(): Uint8Array {
    return this.bytes.slice();
  }

  private costOn(
    reading: Reading,
    vehicle: Vehicle,
    relation: MarketRelation,
    seats: number,
    search: PriceSearch,
  ): number {
    const future = reading.drop(relation, seats);
    const cost = Math.max(vehicle.addedCost(relation, seats) + future, this.own.layout.costsCanFall ? -Infinity : 0);
    // Under heavy demand a seat's worth creeps up to the highest price without reaching it. Rounding must not take it
    // there, or an empty vehicle would turn away the very clients that its seats are kept for.
    const ceiling = seats * ((search.highestPrice ?? 0) - relation.costPerSeat);
    const rounding = Math.min(future, (this.market.changes ? 8 : 3) * reading.quantum);
    return Math.abs(cost - ceiling) < rounding ? Math.min(cost, ceiling - rounding / 8) : cost;
  }
}
