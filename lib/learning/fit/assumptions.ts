// If a route describes what its clients will pay, it misses by as little for one group of them as for another.
import type { Market } from '../../route/market.ts';
import { type Decision, hoursBefore, type Observations } from './history.ts';
import { SIGNIFICANT } from './significance.ts';

/** A smaller gap in acceptance hardly moves a price, however sure it is. */
const NOTABLE = 0.03;
const LEAST_GROUP = 30;

/** A group that accepts the same prices more often than the other clients do or, if `gap` is below 0, less often. */
export type Contrast = { readonly gap: number } & (
  | { readonly group: 'late'; readonly withinHours: number }
  | { readonly group: 'parties' }
);

function gapOf(surprises: Float64Array, isIn: (decision: number) => boolean): number {
  const groups = [0, 1].map(() => ({ size: 0, sum: 0, squares: 0 }));
  surprises.forEach((surprise, i) => {
    const group = groups[Number(isIn(i))];
    group.size++;
    group.sum += surprise;
    group.squares += surprise ** 2;
  });
  if (groups.some(({ size }) => size < LEAST_GROUP)) return 0;
  const gap = groups[1].sum / groups[1].size - groups[0].sum / groups[0].size;
  const variance = groups.reduce((total, { size, squares }) => total + squares / size ** 2, 0);
  return Math.abs(gap) > Math.max(NOTABLE, SIGNIFICANT * Math.sqrt(variance)) ? gap : 0;
}

/** The ways in which the decisions contradict a route that was fitted to them. */
export function findContrasts(fitted: Market, decisions: Observations<Decision>): Contrast[] {
  const column = (value: (decision: Decision) => number): Float64Array =>
    new Float64Array(decisions.length).map((_, i) => value(decisions.at(i) as Decision));
  const surprises = column((one) => Number(one.accepted) - fitted.accepts(one.relation, one.price, hoursBefore(one)));
  const [leadTimes, seats] = [column(hoursBefore), column((one) => one.seats)];
  const sorted = leadTimes.toSorted();
  const [late] = [0.15, 0.5, 0.85]
    .map((share): Contrast => {
      const withinHours = sorted[Math.floor(share * sorted.length)];
      return { group: 'late', withinHours, gap: gapOf(surprises, (i) => leadTimes[i] <= withinHours) };
    })
    .sort((a, b) => Math.abs(b.gap) - Math.abs(a.gap));
  const parties: Contrast = { group: 'parties', gap: gapOf(surprises, (i) => seats[i] > 1) };
  return [late, parties].filter(({ gap }) => gap !== 0);
}
