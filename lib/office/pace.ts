// Whether a departure sells far ahead of or behind its plan. Seats sold say little, because fares move to keep them on
// course. So a sale at price x stands for 1 / a(x) clients, and their sum is set against the clients expected by now.
// That needs the route, but not its table.
import { searchAt } from '../pricing/best-price.ts';
import type { Sale, Stretch } from '../pricing/sales.ts';
import type { Market } from '../route/market.ts';

export type Pace = 'ahead' | 'behind' | 'usual' | 'too-new';

export interface Progress {
  readonly sold: readonly Sale[];
  /** The share of the seats that is taken on the fullest leg. */
  readonly fullest: number;
  readonly capacity: number;
  /** What was expected of it before any sale. */
  readonly demandFactor: number;
  readonly hoursBefore: number;
  /** When it was on sale. */
  readonly watched: readonly Stretch[];
}

/** Chance should seldom explain a gap, and it should be large enough to matter. */
const FAR = { standardDeviations: 2.33, ratio: 1.25, perSpread: 2, fewestSeats: 3, leastLoad: 0.1 };

/** No sale stands for more than so many usual ones. */
const HEAVIEST_SALE = 8;

/** Of one client halfway through the booking period. */
interface Habits {
  /** The chance of a sale while seats are plentiful. */
  readonly buys: number;
  /** The seats asked for on the busiest leg. */
  readonly seats: number;
}

const habits = new WeakMap<Market, Habits>();

function habitsOf(market: Market): Habits {
  const known = habits.get(market);
  if (known) return known;
  const halfway = market.demand.hoursWhenLeft(market.demand.total / 2);
  const asked = new Array<number>(market.legs).fill(0);
  let buys = 0;
  for (const relation of market.relationsAt(halfway)) {
    buys += relation.share * (searchAt(market, relation, halfway).best(relation.costPerSeat)?.probability ?? 0);
    for (let leg = relation.firstLeg; leg < relation.endLeg; leg++) asked[leg] += relation.share;
  }
  const found = { buys, seats: market.seatsPerClient * Math.max(...asked) };
  habits.set(market, found);
  return found;
}

/**
 * The root of the quasi-Poisson deviance, for a count that comes in lumps of about `lump`. For large means it is the gap
 * in standard deviations; for small ones it allows for the skew, by which one early party would look like a rush.
 */
function standardDeviations(count: number, mean: number, lump: number): number {
  const deviance = 2 * ((count > 0 ? count * Math.log(count / mean) : 0) - (count - mean));
  return Math.sqrt(Math.max(0, deviance) / lump);
}

/** The seats of these sales, the clients that they stand for, and the squares of each party's part in that. */
function clientsBehind(
  market: Market,
  sold: readonly Sale[],
  usualWeight: number,
): Record<'seats' | 'clients' | 'squares', number> {
  const sums = { seats: 0, clients: 0, squares: 0 };
  for (const sale of sold) {
    const { seats, price, hoursBefore } = sale;
    const relation = market.relationOver(sale);
    const isEvidence = relation && price !== undefined && hoursBefore !== undefined;
    // The operator's own price says nothing of who else asked, and its booking may stand for several parties.
    const parties = isEvidence ? 1 : seats / (market.seatsPerClient || 1);
    const weight = isEvidence
      ? Math.min(HEAVIEST_SALE * usualWeight, 1 / market.accepts(relation, price, hoursBefore))
      : usualWeight;
    sums.seats += seats;
    sums.clients += parties * weight;
    sums.squares += parties * weight * weight;
  }
  return sums;
}

export function paceOf(market: Market, progress: Progress): Pace {
  const { sold, fullest, capacity, demandFactor, hoursBefore, watched } = progress;
  const { demand, route } = market;
  const { buys, seats: seatsAsked } = habitsOf(market);
  const usualWeight = Math.max(1 / Math.max(buys, 0.001), (demandFactor * demand.total * seatsAsked) / capacity);
  const { seats, clients, squares } = clientsBehind(market, sold, usualWeight);
  const lump = (squares + 2 * usualWeight ** 2) / (clients + 2 * usualWeight);
  const ratio = Math.max(FAR.ratio, 1 + FAR.perSpread * (route.demandSpread ?? 0));
  const isFar = (count: number, mean: number): boolean =>
    standardDeviations(count, mean, lump) >= FAR.standardDeviations;
  const expected = ({ fromHours, toHours }: Stretch): number =>
    demandFactor * Math.max(0, demand.clientsLeft(fromHours) - demand.clientsLeft(Math.max(toHours, hoursBefore)));

  // Tickets sold elsewhere may be entered at once, so making up for a late start is no sign of high demand.
  const all = expected({ fromHours: demand.horizonHours, toHours: 0 });
  const matters = seats >= FAR.fewestSeats && fullest >= FAR.leastLoad;
  if (matters && clients > ratio * all && isFar(clients, all)) return 'ahead';

  const met = watched.reduce((sum, stretch) => sum + expected(stretch), 0);
  // Where the first ticket must help to pay for a dispatch, it is dear, and its absence says little.
  if (!isFar(0, met) || (seats === 0 && route.vehicle.cost?.dispatch)) return 'too-new';
  // Clients who found no room leave no trace, so a vehicle that fills as fast as time passes is never behind.
  const fillsSlowly = fullest * demandFactor * demand.total < met;
  return fillsSlowly && clients < met / ratio && isFar(clients, met) ? 'behind' : 'usual';
}
