// Which tables an occupancy needs to serve every vehicle at every demand factor: a ladder of sizes, and one of levels.
import { DEMAND_FACTOR, LARGEST_VEHICLE } from '../route/limits.ts';
import type { Layout } from './layout.ts';
import { pressure } from './level.ts';
import { poissonReach } from './poisson.ts';

export interface Rung {
  readonly seats: number;
  /** See `LevelHeader`. */
  readonly factor: number;
  readonly upTo: number;
  /** The most clients that its table must cover. */
  readonly reach: number;
}

/**
 * Demand for each seat, relative to the route's. Windows that don't overlap lean harder on their outside seat prices,
 * so they need them set for more demands. In a market that changes, every occupancy needs a solve for each pace.
 */
const SCARCITIES = {
  overlapping: [0.2, 0.5, 1, 2, 5, 10],
  apart: [0.1, 0.15, 0.23, 0.35, 0.5, 0.7, 1, 1.4, 2, 3, 4.5, 6.7, 10, 16],
  changing: [0.06, 0.2, 0.4, 0.65, 1, 1.7, 3.5, 10],
  changingExact: [0.05, 0.12, 0.25, 0.42, 0.66, 1, 1.5, 2.2, 3.2, 4.7, 6.8, 10],
};
/** From one level to the next beyond those, and from one size to the next. */
export const RUNG_RATIO = 2.5;
/** Up to this factor, overlapping windows are read from the level of factor 2 alone. */
export const FIRST_RANGE = 3;
const LEAST_REACH = 32;
/** Exact tables as small as this get a level between each two, as they cost next to nothing. */
const FEW_STATES = 1000;

/** `seats`, and smaller sizes down to 1, each at most `ratio` times a vehicle that it must stand for. */
export function sizesFrom(seats: number, ratio: number): number[] {
  return seats > 1 ? [seats, ...sizesFrom(Math.min(seats - 1, Math.ceil(seats / ratio)), ratio)] : [1];
}

function scarcitiesFor({ market, occupancy, overlapping, states }: Layout): readonly number[] {
  if (!market.changes) return SCARCITIES[overlapping ? 'overlapping' : 'apart'];
  if (occupancy.kind === 'windows') return SCARCITIES.changing;
  return SCARCITIES.changingExact.flatMap((scarcity, i, all) =>
    states <= FEW_STATES && i > 1 ? [Math.sqrt(all[i - 1] * scarcity), scarcity] : scarcity,
  );
}

const plainReach = ({ market }: Layout, factor: number): number =>
  Math.max(LEAST_REACH, poissonReach(factor * market.demand.total));

/** The one table that is left to a route too large for more. */
export function loneRung(layout: Layout): Rung {
  return { seats: layout.seats, factor: 1, upTo: FIRST_RANGE, reach: plainReach(layout, FIRST_RANGE) };
}

/** The levels of the size that serves these capacities, by their place among the scarcities. */
function rungsOf(own: Layout, seats: number, capacities: readonly number[]): Map<number, Rung> {
  const { market, overlapping } = own;
  const { max, min } = DEMAND_FACTOR;
  const windows = own.occupancy.kind === 'windows';
  const scaled = windows || !!market.route.vehicle.cost?.legs;
  const relative = (capacity: number): number =>
    windows ? pressure(market, capacity) / pressure(market, seats) : seats / capacity;
  const highest = max * (scaled ? Math.max(1, ...capacities.map(relative)) : 1);
  if (!windows && !market.changes) {
    // Sizes of an exact occupancy share nothing, so each can have a thread.
    return new Map([[seats, { seats, factor: 1, upTo: highest, reach: plainReach(own, highest) }]]);
  }
  const unit = windows ? pressure(market, own.seats) / pressure(market, seats) : 1;
  const scarcities = [...scarcitiesFor(own)];
  while (unit * scarcities[scarcities.length - 1] < highest)
    scarcities.push(RUNG_RATIO * scarcities[scarcities.length - 1]);
  const factors = scarcities.map((scarcity) => unit * scarcity);
  const rungs = new Map<number, Rung>();
  for (const [i, factor] of factors.entries()) {
    if (factors[i + 1] <= min || factors[i - 1] >= highest) continue;
    const upTo = !market.changes && overlapping && scarcities[i] === 2 ? unit * FIRST_RANGE : factor;
    // The most demand that it is read at; see `partsAt`.
    const read = overlapping ? Math.min(factors[i + 1] ?? factor, highest) : factor;
    const reach = market.changes ? Math.max(1e-6, factor * market.demand.total) : plainReach(own, read);
    rungs.set(i, { seats, factor, upTo, reach });
  }
  return rungs;
}

/** For each level, its tables from the largest size down. */
export function laddersFor(own: Layout, sizes: readonly number[]): Rung[][] {
  const falling = [...new Set(sizes)].sort((a, b) => b - a);
  const levels: Rung[][] = [];
  for (const [i, seats] of falling.entries()) {
    const least = (falling[i + 1] ?? 0) + 1;
    // With costs by load a vehicle is read from the nearest size, and otherwise from the next larger.
    const larger = own.market.route.vehicle.cost?.legs ? falling[i - 1] - 1 : seats;
    const most = i > 0 ? larger : LARGEST_VEHICLE * own.seats;
    const capacities = Array.from({ length: most - least + 1 }, (_, j) => least + j);
    for (const [level, rung] of rungsOf(own, seats, capacities)) levels[level] = [...(levels[level] ?? []), rung];
  }
  return levels.filter((rungs) => rungs);
}
