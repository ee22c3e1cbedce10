// How a departure fills under Fareline's own prices when its demand is as planned, from seeded rehearsals. A formula
// won't do: prices react to sales, a dispatch cost leaves some vehicles empty, and windows drift over the period.
//
// The share that fills depends mostly on the demand for each seat. So a few rehearsals serve all vehicles and factors.
import { takingTurns } from '../common/turns.ts';
import { Sales } from '../pricing/sales.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import { DEMAND_FACTOR } from '../route/limits.ts';
import type { Market } from '../route/market.ts';
import { interpolate, lastAtOrBelow } from '../route/search.ts';
import { arrivals } from '../simulation/clients.ts';
import { seededRandom } from '../simulation/random.ts';

/** Demand for each seat, as a multiple of the route's. */
const SCARCITIES = [0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 100];

/** Shares of the expected clients who have come. */
const CHECKPOINTS = Array.from({ length: 21 }, (_, i) => i / 20);

const REHEARSAL = { clients: 4_000, mostDepartures: 400 };

const curves = new WeakMap<TablePricer, Promise<number[]>[]>();

function shareCome({ demand }: Market, hoursBefore: number): number {
  return demand.total > 0 ? 1 - demand.clientsLeft(hoursBefore) / demand.total : 0;
}

/** The load factor at each checkpoint. */
async function rehearse(pricer: TablePricer, scarcity: number): Promise<number[]> {
  const { market } = pricer;
  const loads = CHECKPOINTS.map(() => 0);
  const clients = scarcity * market.demand.total;
  if (clients === 0) return loads;
  // A departure with too many clients is rehearsed in miniature, which a written automaton can't be.
  const shrink = Math.min(1, REHEARSAL.clients / clients, DEMAND_FACTOR.max / scarcity);
  const capacity = market.route.occupancy?.kind === 'automaton' ? market.seats : Math.ceil(market.seats * shrink);
  const demandFactor = Math.min(DEMAND_FACTOR.max, (scarcity * capacity) / market.seats);
  const wanted = Math.ceil(REHEARSAL.clients / (demandFactor * market.demand.total));
  const departures = Math.min(REHEARSAL.mostDepartures, wanted);
  const [random, turn] = [seededRandom(1), takingTurns()];
  for (let departure = 0; departure < departures; departure++) {
    const sales = new Sales(market, { capacity, watched: [] });
    for (const { relation, seats, hoursBefore, willingToPay } of arrivals(market, random, demandFactor)) {
      await turn();
      // With no other trip on sale, `ordered` doesn't price them all for each client.
      const offer = pricer.fares(sales, { hoursBefore, demandFactor, onSale: () => false }).offer(relation, seats);
      if (!offer.available) continue;
      const { firstLeg, endLeg } = relation;
      if (offer.price <= willingToPay) sales.add({ firstLeg, endLeg, seats, price: offer.price, hoursBefore });
      // By the chance of the sale, which has less luck in it than whether this client bought.
      const added = (offer.probability * seats * (endLeg - firstLeg)) / (departures * capacity * market.legs);
      const share = shareCome(market, hoursBefore);
      for (const [i, checkpoint] of CHECKPOINTS.entries()) if (share <= checkpoint) loads[i] += added;
    }
  }
  return loads;
}

/**
 * The share of seat-legs that such a departure has sold so many hours before it leaves. It is the same on every
 * machine, and the rehearsals are kept for as long as the table is.
 */
export async function bookingCurve(
  pricer: TablePricer,
  { capacity, demandFactor }: { capacity: number; demandFactor: number },
): Promise<(hoursBefore: number) => number> {
  const kept = curves.get(pricer) ?? [];
  curves.set(pricer, kept);
  const scarcity = (demandFactor * pricer.market.seats) / capacity;
  const below = lastAtOrBelow(SCARCITIES, scarcity);
  const levels = SCARCITIES.slice(below, SCARCITIES[below] === scarcity ? below + 1 : below + 2);
  const around: number[][] = [];
  for (const [i, level] of levels.entries()) {
    kept[below + i] ??= rehearse(pricer, level);
    around.push(await kept[below + i]);
  }
  return (hoursBefore) =>
    interpolate(levels, scarcity, (level) =>
      interpolate(CHECKPOINTS, shareCome(pricer.market, hoursBefore), (i) => around[level][i]),
    );
}
