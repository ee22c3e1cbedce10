// Where a route's relations differ widely in shape, one common curve lends each the others' kinks and tails. They are
// then sorted into families by steepness, and each family is fitted by itself.
import { type Curve, fitCommonCurve } from './common-curve.ts';
import { fitOwnCurves } from './own-curves.ts';
import { meanSteps, onGrid, type Tally } from './price-scale.ts';

/** The size of the relations' deviations from which their shapes count as different. */
const WIDELY = 0.3;
/** Fewer don't show a relation's steepness. */
const LEAST_OFFERS = 100;
const LEAST_FAMILY = 3;
/** Where the families start in the order of steepness. */
const FIRST_CENTRES = [1 / 6, 1 / 2, 5 / 6];
const ROUNDS = 10;
const HALF_SPAN_STEPS = 30;

/** By how much acceptance falls across the middle of the prices that were offered. */
function steepnessOf(tally: Tally, { shift, probabilities }: Curve): number {
  const middle = Math.round(meanSteps(tally)) - shift;
  return probabilities[onGrid(middle - HALF_SPAN_STEPS)] - probabilities[onGrid(middle + HALF_SPAN_STEPS)];
}

/** The keys in groups of similar value (k-means). */
function groupsOf(values: ReadonlyMap<number, number>): number[][] {
  const sorted = [...values].sort(([, a], [, b]) => a - b);
  let centres = FIRST_CENTRES.map((share) => sorted[Math.floor(share * sorted.length)][1]);
  let groups: (typeof sorted)[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const nearest = (value: number): number =>
      centres.findIndex((centre, i) => !(value > (centre + centres[i + 1]) / 2));
    groups = centres
      .map((_, i) => sorted.filter(([, value]) => nearest(value) === i))
      .filter(({ length }) => length > 0);
    centres = groups.map((group) => group.reduce((sum, [, value]) => sum + value, 0) / group.length);
  }
  return groups.map((group) => group.map(([key]) => key));
}

/** A curve for each tally. At least one must have offers. */
export function fitCurves(tallies: readonly Tally[]): Curve[] {
  const { curves, size } = fitOwnCurves(tallies, fitCommonCurve(tallies));
  const steepness = new Map<number, number>();
  for (const [r, tally] of tallies.entries()) {
    if (tally.offered >= LEAST_OFFERS) steepness.set(r, steepnessOf(tally, curves[r]));
  }
  if (size < WIDELY || steepness.size < LEAST_FAMILY) return curves;
  for (const family of groupsOf(steepness).filter(({ length }) => length >= LEAST_FAMILY)) {
    const members = family.map((r) => tallies[r]);
    for (const [i, curve] of fitOwnCurves(members, fitCommonCurve(members)).curves.entries()) curves[family[i]] = curve;
  }
  return curves;
}
