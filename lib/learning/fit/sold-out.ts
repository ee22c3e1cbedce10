// A log of sales is silent while there is no room. The sales themselves tell when that was.
import type { Market, MarketRelation } from '../../route/market.ts';
import { type History, type Observation, placesOf } from './history.ts';

/** A time in which one departure's clients for a relation would not have been recorded. Instants may be infinite. */
export interface Gap {
  /** Its place in the history. */
  readonly departure: number;
  readonly relation: MarketRelation;
  /** Of the parties that it hid. Undefined for all. */
  readonly seats?: number;
  readonly from: number;
  readonly until: number;
}

/** The sales' places in the history, by departure and then by time, and each sale's departure. */
function inOrder({ observations, departures }: History): { order: Uint32Array; departureOf: Uint32Array } {
  const placeOf = placesOf(departures);
  const [departureOf, times] = [new Uint32Array(observations.length), new Float64Array(observations.length)];
  let row = 0;
  for (const { departure, quotedAt } of observations) {
    departureOf[row] = placeOf(departure);
    times[row++] = quotedAt;
  }
  const order = departureOf.map((_, i) => i).sort((a, b) => departureOf[a] - departureOf[b] || times[a] - times[b]);
  return { order, departureOf };
}

/** The sell-outs of a log, which can be gone through many times without being kept. */
export function findSellOuts(market: Market, history: History): Iterable<Gap> {
  const NEVER = Number.POSITIVE_INFINITY;
  const { order, departureOf } = inOrder(history);
  const sizes = new Set<number>();
  for (const { seats } of history.observations) sizes.add(seats);
  const loads = new Array<number>(market.legs).fill(0);
  /** For each party size that some leg has no room for: when each leg lost it. */
  const filled = new Map<number, number[]>();

  function sell(sale: Observation): void {
    for (let leg = sale.relation.firstLeg; leg < sale.relation.endLeg; leg++) {
      const roomBefore = market.seats - loads[leg];
      loads[leg] += sale.seats;
      for (const seats of sizes) {
        // A sale on a leg that seemed full shows that there was room after all, as after a cancellation.
        const hadRoom = seats <= Math.max(roomBefore, sale.seats);
        if (!hadRoom || loads[leg] + seats <= market.seats) continue;
        const times = filled.get(seats) ?? loads.map(() => NEVER);
        times[leg] = sale.quotedAt;
        filled.set(seats, times);
      }
    }
  }

  return {
    *[Symbol.iterator]() {
      for (let i = 0; i < order.length; i++) {
        sell(history.observations.at(order[i]) as Observation);
        const departure = departureOf[order[i]];
        if (departureOf[order[i + 1]] === departure) continue;
        for (const [seats, times] of filled) {
          for (const relation of market.relations) {
            let from = NEVER;
            for (let leg = relation.firstLeg; leg < relation.endLeg; leg++) from = Math.min(from, times[leg]);
            if (from < NEVER) yield { departure, relation, seats, from, until: NEVER };
          }
        }
        loads.fill(0);
        filled.clear();
      }
    },
  };
}
