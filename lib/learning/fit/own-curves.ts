// Relations may differ in shape as well as in price: commuters on one, tourists on another. Each gets a smooth
// deviation from the common curve, as large as the evidence of the whole route supports.
import type { Curve } from './common-curve.ts';
import { addToGrid, emptyCounts, GRID_SIZE, type Tally } from './price-scale.ts';
import { bend, type Counts, logistic, logLogistic, neverRising, newtonStep, type Penalty } from './smoother.ts';

/** Standard deviations of the log odds, to choose from. */
const SIZES = [0.01, 0.15, 0.3, 0.6, 1.2];
/** The distance in steps over which a deviation keeps its sign. */
const REACH = 25;
const NEWTON_STEPS = 5;

interface Deviation {
  readonly probabilities: Float64Array;
  /** The logarithm of the chance of the counts under this penalty, in Laplace's approximation. */
  readonly evidence: number;
}

function penaltyFor(size: number): Penalty {
  const ridge = 1 / (2 * Math.SQRT2 * REACH * size ** 2);
  const stiffness = ridge * REACH ** 4;
  return { ridge, stiffness: () => stiffness };
}

function deviate(counts: Counts, offset: Float64Array, penalty: Penalty): Deviation {
  let step = newtonStep(new Float64Array(GRID_SIZE), emptyCounts(), penalty);
  const withoutData = step.logDeterminant;
  for (let i = 0; i < NEWTON_STEPS; i++) step = newtonStep(step.curve, counts, penalty, offset);

  const { curve } = step;
  const logOdds = curve.map((value, i) => value + offset[i]);
  let evidence = (withoutData - step.logDeterminant) / 2;
  for (let i = 1; i < GRID_SIZE - 1; i++) {
    evidence -= (penalty.ridge * curve[i] ** 2 + penalty.stiffness(i) * bend(curve, i) ** 2) / 2;
    const [sold, declined] = [counts.sold[i], counts.offered[i] - counts.sold[i]];
    if (counts.offered[i] > 0) evidence += sold * logLogistic(logOdds[i]) + declined * logLogistic(-logOdds[i]);
  }
  return { probabilities: logOdds.map(logistic), evidence };
}

export interface OwnCurves {
  readonly curves: Curve[];
  /** Of the deviations, as a standard deviation of the log odds. */
  readonly size: number;
}

export function fitOwnCurves(tallies: readonly Tally[], common: readonly Curve[]): OwnCurves {
  const relations = common.map(({ shift, probabilities }, r) => {
    const counts = emptyCounts();
    addToGrid(counts, tallies[r], shift);
    return { counts, offset: probabilities.map((p) => Math.log((p + 1e-6) / (1 - p + 1e-6))) };
  });
  let best = { evidence: Number.NEGATIVE_INFINITY, size: 0, deviations: [] as Deviation[] };
  for (const size of SIZES) {
    const deviations = relations.map(({ counts, offset }) => deviate(counts, offset, penaltyFor(size)));
    const evidence = deviations.reduce((sum, deviation) => sum + deviation.evidence, 0);
    if (evidence < best.evidence) break;
    best = { evidence, size, deviations };
  }
  const curves = best.deviations.map(({ probabilities }, r) => ({
    shift: common[r].shift,
    probabilities: neverRising(probabilities, relations[r].counts.offered),
  }));
  return { curves, size: best.size };
}
