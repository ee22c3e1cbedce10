// Minimises a sum of convex functions, each of the sum of the prices over a span of legs.
//
// The functions have kinks, on which a search leg by leg stalls. So each is averaged over a width that shrinks
// round by round, and Newton's method follows the smooth minimum down.
import type { Span } from '../route/market.ts';

export interface ConvexTerm extends Span {
  value(price: number): number;
}

export function sumOver({ firstLeg, endLeg }: Span, perLeg: readonly number[]): number {
  let sum = 0;
  for (let leg = firstLeg; leg < endLeg; leg++) sum += perLeg[leg];
  return sum;
}

/** The slope of the term averaged over `width` to either side. */
export function smoothSlope(term: ConvexTerm, price: number, width: number): number {
  return (term.value(price + width) - term.value(price - width)) / (2 * width);
}

/** Gaussian elimination, in place. The matrix is positive definite, so it needs no pivoting. */
export function solveLinear(matrix: number[][], right: number[]): number[] {
  const size = right.length;
  for (let i = 0; i < size; i++) {
    for (let row = i + 1; row < size; row++) {
      const factor = matrix[row][i] / matrix[i][i];
      for (let column = i; column < size; column++) matrix[row][column] -= factor * matrix[i][column];
      right[row] -= factor * right[i];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let column = i + 1; column < size; column++) right[i] -= matrix[i][column] * right[column];
    right[i] /= matrix[i][i];
  }
  return right;
}

/** Turns curvatures by a term's first and last leg into the Hessian: legs i ≤ j share the terms that span them both. */
export function sumOverSharedLegs(hessian: number[][]): void {
  for (let i = 0; i < hessian.length; i++) {
    let ending = 0;
    for (let j = hessian.length - 1; j >= i; j--) {
      ending += hessian[i][j];
      hessian[i][j] = hessian[j][i] = ending + (i > 0 ? hessian[i - 1][j] : 0);
    }
  }
}

/** Newton's step, or undefined where every leg's slope is within `flat` of 0. */
function newtonStep(terms: readonly ConvexTerm[], prices: number[], width: number, flat: number): number[] | undefined {
  const descent = prices.map(() => 0);
  const hessian = prices.map(() => prices.map(() => 0));
  for (const term of terms) {
    const price = sumOver(term, prices);
    const slope = smoothSlope(term, price, width);
    const rise = smoothSlope(term, price + width / 16, width) - smoothSlope(term, price - width / 16, width);
    for (let leg = term.firstLeg; leg < term.endLeg; leg++) descent[leg] -= slope;
    hessian[term.firstLeg][term.endLeg - 1] += Math.max(0, rise / (width / 8));
  }
  const steepest = Math.max(...descent.map(Math.abs));
  if (steepest <= flat) return undefined;
  sumOverSharedLegs(hessian);
  // Where the terms are straight there is no curvature, and this damping sets the length of the step.
  for (const [i, row] of hessian.entries()) row[i] += steepest / (20 * width);
  return solveLinear(hessian, descent);
}

/** How much of the step to take: all of it if the sum still falls at its end, else up to near the lowest point. */
function stepShare(terms: readonly ConvexTerm[], prices: number[], step: number[], width: number): number {
  const lines = terms.map((term) => ({ term, price: sumOver(term, prices), move: sumOver(term, step) }));
  const slopeAt = (share: number): number =>
    lines.reduce((sum, { term, price, move }) => sum + move * smoothSlope(term, price + share * move, width), 0);
  if (slopeAt(1) <= 0) return 1;
  let [low, high] = [0, 1];
  for (let i = 0; i < 30 && high - low > low / 20; i++) {
    const middle = (low + high) / 2;
    if (slopeAt(middle) <= 0) low = middle;
    else high = middle;
  }
  return low;
}

interface Problem {
  readonly terms: readonly ConvexTerm[];
  readonly legs: number;
  /** The first and the last width of smoothing. The minimum is missed by at most the last, times the terms' slopes. */
  readonly widths: readonly [number, number];
  /** A slope that counts as 0. */
  readonly flat: number;
}

export function minimise({ terms, legs, widths, flat }: Problem): number[] {
  let prices = new Array<number>(legs).fill(0);
  for (let width = widths[0]; width >= widths[1]; width /= 4) {
    for (let round = 0; round < 50; round++) {
      const step = newtonStep(terms, prices, width, flat);
      if (!step) break;
      const share = stepShare(terms, prices, step, width);
      prices = prices.map((price, leg) => price + share * step[leg]);
    }
  }
  return prices;
}
