// Logistic regression with one value for each point of a grid, held together by a penalty on bending. It minimises
//
//     −log likelihood(offset + curve) + ½ Σ stiffness[i] · bend(curve, i)² + ½ ridge · Σ curve[i]²
//
// The Hessian has five diagonals, so a Newton step takes linear time.

/** Offers and sales at each point of a grid. They may be fractions. */
export interface Counts {
  readonly offered: Float64Array;
  readonly sold: Float64Array;
}

export interface Penalty {
  readonly stiffness: (i: number) => number;
  readonly ridge: number;
}

export const logistic = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/** ln(logistic), without underflow. */
export const logLogistic = (logOdds: number): number => Math.min(logOdds, 0) - Math.log1p(Math.exp(-Math.abs(logOdds)));

/** The grid's prices rise by this logarithm from point to point. */
export const STEP = 0.01;
// With these weights, what doesn't bend is straight in the price, not in its logarithm. Beyond the data, acceptance
// then falls exponentially; as a power of the price, it could make the highest price seem the best.
const BEFORE = 2 / (1 + Math.exp(-STEP));
const AFTER = 2 - BEFORE;

export const bend = (curve: Float64Array, i: number): number =>
  BEFORE * curve[i - 1] - 2 * curve[i] + AFTER * curve[i + 1];

/** Solves (diag(weights) + penalty) · x = right, into `right`. Gives the logarithm of that matrix's determinant. */
function solveBanded(weights: Float64Array, { stiffness, ridge }: Penalty, right: Float64Array): number {
  const size = weights.length;
  const diagonal = weights.map((weight) => weight + ridge);
  const [near, far] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 1; i < size - 1; i++) {
    const stiff = stiffness(i);
    diagonal[i - 1] += BEFORE ** 2 * stiff;
    diagonal[i] += 4 * stiff;
    diagonal[i + 1] += AFTER ** 2 * stiff;
    near[i - 1] -= 2 * BEFORE * stiff;
    near[i] -= 2 * AFTER * stiff;
    far[i - 1] += BEFORE * AFTER * stiff;
  }
  let logDeterminant = 0;
  for (let i = 0; i < size; i++) {
    logDeterminant += Math.log(diagonal[i]);
    if (i + 1 < size) {
      diagonal[i + 1] -= near[i] ** 2 / diagonal[i];
      near[i + 1] -= (near[i] * far[i]) / diagonal[i];
      right[i + 1] -= (near[i] * right[i]) / diagonal[i];
    }
    if (i + 2 < size) {
      diagonal[i + 2] -= far[i] ** 2 / diagonal[i];
      right[i + 2] -= (far[i] * right[i]) / diagonal[i];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    if (i + 1 < size) right[i] -= near[i] * right[i + 1];
    if (i + 2 < size) right[i] -= far[i] * right[i + 2];
    right[i] /= diagonal[i];
  }
  return logDeterminant;
}

export interface Step {
  readonly curve: Float64Array;
  /** Of the Hessian where the step began. */
  readonly logDeterminant: number;
}

/** One Newton step from `curve` toward the minimum. */
export function newtonStep(curve: Float64Array, counts: Counts, penalty: Penalty, offset?: Float64Array): Step {
  const weights = new Float64Array(curve.length);
  const next = new Float64Array(curve.length);
  for (let i = 0; i < curve.length; i++) {
    const offered = counts.offered[i];
    if (offered === 0) continue;
    const probability = logistic(curve[i] + (offset?.[i] ?? 0));
    const surplus = counts.sold[i] - offered * probability;
    // Where the curve is nearly 0 or 1 and wrong, its own curvature would allow a step without end.
    weights[i] = Math.max(offered * probability * (1 - probability), Math.abs(surplus) / 4);
    next[i] = weights[i] * curve[i] + surplus;
  }
  return { curve: next, logDeterminant: solveBanded(weights, penalty, next) };
}

/** The nearest sequence that never rises, by weighted least squares (pool adjacent violators). */
export function neverRising(values: Float64Array, weights: Float64Array): Float64Array {
  const blocks: { mean: number; weight: number; start: number }[] = [];
  for (let i = 0; i < values.length; i++) {
    let block = { mean: values[i], weight: weights[i] + 1e-6, start: i };
    for (let last = blocks.at(-1); last && last.mean < block.mean; last = blocks.at(-1)) {
      blocks.pop();
      const weight = last.weight + block.weight;
      block = { mean: (last.mean * last.weight + block.mean * block.weight) / weight, weight, start: last.start };
    }
    blocks.push(block);
  }
  const result = new Float64Array(values.length);
  for (const [i, { mean, start }] of blocks.entries()) result.fill(mean, start, blocks[i + 1]?.start);
  return result;
}
