// One acceptance curve F for the whole route, which each relation shifts along the price scale:
//
//     acceptance_r(steps) = F(steps − shift_r)        shift_r ~ Normal(level + slope · offeredAt_r, spread²)
//
// A shift is the error of the guess's usual fare. offeredAt_r is the mean of the prices offered: an operator's fares
// may know what the guess doesn't, and without that term dear relations that sell well would make F look flat.
// Expectation-maximisation finds F, level, slope and spread, with each shift summed out over the grid.
import { guessAsCounts, priceVariety } from './guess-shape.ts';
import { addToGrid, GRID_SIZE, MIDDLE, meanSteps, onGrid, type Tally } from './price-scale.ts';
import { bend, type Counts, logistic, logLogistic, neverRising, newtonStep, STEP } from './smoother.ts';

const ROUNDS = 50;
/** These only place the relations, so that the curve isn't bent to fit shifts that are still far off. */
const PLACING_ROUNDS = 8;
/**
 * What a change in the slope of the log odds costs in log likelihood, relative to that slope plus an ordinary one.
 * It is relative, and not squared, so that a cliff stays sharp while noise doesn't kink a gentle curve.
 */
const BEND_COST = 8;
const ORDINARY_SLOPE = 4 * STEP;
const SLIGHT_BEND = 1e-3;
/** Standard deviations before any data; `level` and `spread` in steps. The spread counts as so many relations. */
const PRIOR = { level: 70, slope: 0.7, spread: 15, relations: 2 };
/** So many offers shape the curve even at fixed fares: they alone show its far ends, as where everybody buys. */
const TRUSTED_OFFERS = 60;
const NEGLIGIBLE = 1e-4;

/** What is believed of one relation's shift: a weight for each whole number of steps from `first` on. */
interface Belief {
  readonly first: number;
  readonly weights: Float64Array;
  readonly mean: number;
  readonly deviation: number;
}

interface Trend {
  readonly level: number;
  readonly slope: number;
  readonly spread: number;
}

/** One relation's acceptance at each point of a grid whose middle is `shift` steps above its tally's unit. */
export interface Curve {
  readonly shift: number;
  readonly probabilities: Float64Array;
}

function refine(logOdds: Float64Array, counts: Counts): Float64Array {
  const stiffness = (i: number): number => {
    const slope = Math.abs(logOdds[i + 1] - logOdds[i - 1]) / 2;
    return BEND_COST / (slope + ORDINARY_SLOPE) / Math.sqrt(bend(logOdds, i) ** 2 + SLIGHT_BEND ** 2);
  };
  return neverRising(newtonStep(logOdds, counts, { stiffness, ridge: 0 }).curve, counts.offered);
}

function believe(tally: Tally, logs: LogChances, expected: number, spread: number, last?: Belief): Belief {
  const reach = last ? Math.ceil(5 * last.deviation) + 8 : 2 * MIDDLE;
  const first = Math.round(last?.mean ?? expected) - reach;
  const scores = Float64Array.from({ length: 2 * reach + 1 }, (_, i) => -(((first + i - expected) / spread) ** 2) / 2);
  for (const { steps, offered, sold } of tally.bins.values()) {
    for (let i = 0; i < scores.length; i++) {
      const at = onGrid(steps - first - i);
      scores[i] += sold * logs.yes[at] + (offered - sold) * logs.no[at];
    }
  }
  const best = Math.max(...scores);
  const odds = scores.map((score) => Math.exp(score - best));
  const total = odds.reduce((sum, value) => sum + value);
  const weights = odds.map((value) => value / total);
  const mean = weights.reduce((sum, weight, i) => sum + weight * (first + i), 0);
  const variance = weights.reduce((sum, weight, i) => sum + weight * (first + i - mean) ** 2, 0);
  return { first, weights, mean, deviation: Math.sqrt(variance) };
}

interface LogChances {
  readonly yes: Float64Array;
  readonly no: Float64Array;
}

/** Bounded below, so that one mistyped price can't move a relation. */
function logChances(logOdds: Float64Array): LogChances {
  const bounded = (value: number): number => Math.max(logLogistic(value), Math.log(NEGLIGIBLE));
  return { yes: logOdds.map(bounded), no: logOdds.map((value) => bounded(-value)) };
}

/** Ridge regression of the shifts on `offeredAt`, whose mean is 0. */
function fitTrend(beliefs: readonly Belief[], offeredAt: readonly number[], { spread }: Trend): Trend {
  const sum = (term: (belief: Belief, x: number) => number): number =>
    beliefs.reduce((total, belief, r) => total + term(belief, offeredAt[r]), 0);
  const level = sum(({ mean }) => mean) / (beliefs.length + (spread / PRIOR.level) ** 2);
  const slope = sum(({ mean }, x) => mean * x) / (sum((_, x) => x * x) + (spread / PRIOR.slope) ** 2);
  const squares = sum(({ mean, deviation }, x) => (mean - level - slope * x) ** 2 + deviation ** 2);
  const variance = (squares + PRIOR.relations * PRIOR.spread ** 2) / (beliefs.length + PRIOR.relations);
  return { level, slope, spread: Math.sqrt(variance) };
}

function centredMeanPrices(tallies: readonly Tally[]): number[] {
  const means = tallies.map(meanSteps);
  const centre = means.reduce((sum, mean) => sum + mean) / means.length;
  return means.map((mean) => mean - centre);
}

/** Averaged over what the shift may be, which makes an uncertain relation's curve the gentler. */
function expectedCurve(common: Float64Array, { first, weights, mean }: Belief): Curve {
  const shift = Math.round(mean);
  const probabilities = new Float64Array(GRID_SIZE);
  for (const [k, weight] of weights.entries()) {
    if (weight < NEGLIGIBLE) continue;
    for (let i = 0; i < GRID_SIZE; i++) probabilities[i] += weight * common[onGrid(i - MIDDLE + shift - first - k)];
  }
  return { shift, probabilities };
}

/** A curve for each tally, also for those without offers. At least one must have some. */
export function fitCommonCurve(tallies: readonly Tally[]): Curve[] {
  const seen = tallies.filter(({ offered }) => offered > 0);
  const offeredAt = centredMeanPrices(seen);
  // With one fare a relation, a flat curve would fit best: it needs no shift to be right.
  const variety = priceVariety(seen);
  const guess = guessAsCounts(tallies, variety);
  const trust = Math.max(variety, Math.min(1, TRUSTED_OFFERS / seen.reduce((sum, { offered }) => sum + offered, 0)));
  let logOdds: Float64Array = new Float64Array(GRID_SIZE);
  for (let round = 0; round < PLACING_ROUNDS; round++) logOdds = refine(logOdds, guess);

  let trend: Trend = { level: 0, slope: 0, spread: PRIOR.level };
  let beliefs: Belief[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const logs = logChances(logOdds);
    const { level, slope, spread } = trend;
    beliefs = seen.map((tally, r) => believe(tally, logs, level + slope * offeredAt[r], spread, beliefs[r]));
    trend = fitTrend(beliefs, offeredAt, trend);
    if (round < PLACING_ROUNDS) continue;
    const counts = { offered: guess.offered.slice(), sold: guess.sold.slice() };
    for (const [r, { first, weights }] of beliefs.entries()) {
      for (const [k, weight] of weights.entries()) {
        if (weight > NEGLIGIBLE) addToGrid(counts, seen[r], first + k, trust * weight);
      }
    }
    logOdds = refine(logOdds, counts);
  }

  const [logs, common] = [logChances(logOdds), logOdds.map(logistic)];
  const beliefOf = new Map(seen.map((tally, r) => [tally, beliefs[r]]));
  return tallies.map((tally) =>
    expectedCurve(common, beliefOf.get(tally) ?? believe(tally, logs, trend.level, trend.spread)),
  );
}
