// A log of sales is silent while there is no room. The sales themselves tell when that was.
import type { Market, MarketRelation } from '../../route/market.ts';
import { hoursBefore, type Observation, type ObservedDeparture } from './history.ts';

/** One departure had no room for such a party on this relation from so many hours before it left. */
export interface SellOut {
  readonly departure: ObservedDeparture;
  readonly relation: MarketRelation;
  readonly seats: number;
  readonly hoursBefore: number;
}

/** For each party size, and each leg: the hours left when it lost its room, or 0. */
function fillingTimes(market: Market, sales: readonly Observation[], sizes: readonly number[]): number[][] {
  const loads = new Array<number>(market.legs).fill(0);
  const filled = sizes.map(() => new Array<number>(market.legs).fill(0));
  for (const sale of sales.toSorted((a, b) => a.quotedAt - b.quotedAt)) {
    for (let leg = sale.relation.firstLeg; leg < sale.relation.endLeg; leg++) {
      const roomBefore = market.seats - loads[leg];
      loads[leg] += sale.seats;
      for (const [i, seats] of sizes.entries()) {
        // A sale on a leg that seemed full shows that there was room after all, as after a cancellation.
        const hadRoom = seats <= Math.max(roomBefore, sale.seats);
        if (hadRoom && loads[leg] + seats > market.seats) filled[i][leg] = Math.max(0, hoursBefore(sale));
      }
    }
  }
  return filled;
}

/** The sell-outs of a log, which can be gone through many times without being kept. */
export function findSellOuts(market: Market, sales: readonly Observation[]): Iterable<SellOut> {
  const sizes = [...new Set(sales.map(({ seats }) => seats))];
  const byDeparture = new Map<ObservedDeparture, Observation[]>();
  for (const sale of sales) {
    if (!byDeparture.get(sale.departure)?.push(sale)) byDeparture.set(sale.departure, [sale]);
  }
  return {
    *[Symbol.iterator]() {
      for (const [departure, itsSales] of byDeparture) {
        for (const [i, legs] of fillingTimes(market, itsSales, sizes).entries()) {
          if (legs.every((hours) => hours === 0)) continue;
          for (const relation of market.relations) {
            let hours = 0;
            for (let leg = relation.firstLeg; leg < relation.endLeg; leg++) hours = Math.max(hours, legs[leg]);
            if (hours > 0) yield { departure, relation, seats: sizes[i], hoursBefore: hours };
          }
        }
      }
    },
  };
}
