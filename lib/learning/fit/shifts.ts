// A logistic regression that moves fitted curves by lead time. With B_k the tent around knot k,
//
//     log odds of a sale = (1 + tilt) · curve(log price − Σ_k shift_k · B_k(t)) + level_profile
//
// Late clients pay more and are also asked for more, so curves that were fitted without the shifts are too flat, and
// hide them. The tilt lets the curves steepen as the shifts appear.
import { addOuter, dot, type Matrix, solveLinear, squareMatrix } from './linear.ts';
import type { PriceTest } from './price-scale.ts';
import { logistic } from './smoother.ts';

/** Standard deviations before any data: of the rise of the shifts from the first client to the last, and so on. */
const DOUBT = { rise: 0.6, bend: 0.5, tilt: 0.5, level: 1 };
const LONGEST_STEP = 0.4;
/** A curve's slope is taken over this much of the log price either way, so that a cliff has one. */
const SLOPE_REACH = 0.06;

export interface TimedTest extends PriceTest {
  /** It lies so much of the way from this knot to the next. */
  readonly knot: number;
  readonly way: number;
}

/** The log odds of a sale by the logarithm of the price. */
export type LogOdds = (logPrice: number) => number;

export interface Terms {
  readonly shifts: readonly number[];
  /** Of the guess's curves, and the part of it that the present ones already have. */
  readonly tilt: number;
  readonly tiltInCurves: number;
  readonly levels: readonly number[];
}

export const shiftAt = (shifts: readonly number[], { knot, way }: TimedTest): number =>
  (1 - way) * shifts[knot] + way * shifts[knot + 1];

/**
 * The precision of the shifts and then of the tilt, before any data. `shares` are those of the clients who ask later
 * than each knot: the shifts are expected to rise evenly from client to client. A low `trust` leaves all to the data.
 */
export function priorFor(shares: readonly number[], trust = 1): Matrix {
  const size = shares.length + 1;
  const prior = squareMatrix(size);
  const unit = (k: number): number[] => Array.from({ length: size }, (_, i) => Number(i === k));
  const slope = (from: number, to: number): number[] =>
    unit(to).map((value, i) => (value - unit(from)[i]) / (shares[to] - shares[from]));
  addOuter(prior, slope(0, size - 2), trust / DOUBT.rise ** 2);
  for (let k = 1; k < size - 2; k++) {
    const bend = slope(k, k + 1).map((value, i) => value - slope(k - 1, k)[i]);
    addOuter(prior, bend, (2 * trust) / (shares[k + 1] - shares[k - 1]) / DOUBT.bend ** 2);
  }
  addOuter(prior, unit(size - 1), trust / DOUBT.tilt ** 2);
  // The profiles are the average client's, so the mean shift is 0.
  const mean = shares.map((share, k) => ((shares[k + 1] ?? share) - (shares[k - 1] ?? share)) / 2);
  addOuter(prior, [...mean, 0], 1e7);
  return prior;
}

export interface Improvement extends Terms {
  /** What the shifts explain beyond what a tilt alone would, in squared standard errors. */
  readonly surprise: number;
  /** The standard error of the first shift less the last. */
  readonly riseError: number;
}

/** One Gauss–Newton step. The levels are many, but each concerns only its own tests, so they are solved out first. */
export function improve(
  tests: readonly TimedTest[],
  curves: readonly LogOdds[],
  prior: Matrix,
  terms: Terms,
): Improvement {
  const { shifts, tilt, tiltInCurves, levels } = terms;
  const [last, steepness] = [shifts.length, 1 + tilt - tiltInCurves];
  const precision = prior.map((row) => row.slice());
  const gradient = prior.map((row) => -dot(row, [...shifts, tilt]));
  const ridge = 1 / DOUBT.level ** 2;
  const bySlot = levels.map((level) => ({ precision: ridge, gradient: -ridge * level, shared: prior.map(() => 0) }));
  const effects = prior.map(() => 0);
  for (const test of tests) {
    const [curve, own] = [curves[test.slot], bySlot[test.slot]];
    const logPrice = Math.log(test.price) - shiftAt(shifts, test);
    const fall = (steepness * (curve(logPrice - SLOPE_REACH) - curve(logPrice + SLOPE_REACH))) / (2 * SLOPE_REACH);
    effects.fill(0);
    effects[test.knot] = (1 - test.way) * fall;
    effects[test.knot + 1] = test.way * fall;
    effects[last] = curve(logPrice);
    const chance = logistic(steepness * effects[last] + levels[test.slot]);
    const [surplus, weight] = [Number(test.accepted) - chance, chance * (1 - chance)];
    addOuter(precision, effects, weight);
    own.precision += weight;
    own.gradient += surplus;
    for (let i = 0; i <= last; i++) {
      gradient[i] += surplus * effects[i];
      own.shared[i] += weight * effects[i];
    }
  }
  for (const own of bySlot) {
    addOuter(precision, own.shared, -1 / own.precision);
    for (let i = 0; i <= last; i++) gradient[i] -= (own.shared[i] * own.gradient) / own.precision;
  }

  const step = solveLinear(precision, gradient);
  const share = Math.min(1, LONGEST_STEP / Math.max(...step.map(Math.abs)));
  const rise = prior.map((_, k) => Number(k === 0) - Number(k === last - 1));
  return {
    shifts: shifts.map((shift, k) => shift + share * step[k]),
    tilt: tilt + share * step[last],
    tiltInCurves,
    levels: bySlot.map((own, slot) => levels[slot] + (share * (own.gradient - dot(own.shared, step))) / own.precision),
    surprise: dot(gradient, step) - gradient[last] ** 2 / precision[last][last],
    riseError: Math.sqrt(dot(rise, solveLinear(precision, rise))),
  };
}
