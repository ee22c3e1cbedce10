// The model assumes that a client's willingness to pay depends on the relation alone. If so, the fitted profiles
// miss by as little for one group of clients as for another.
import { acceptanceAt } from '../../route/acceptance.ts';
import type { AcceptancePoint } from '../../route/schema.ts';
import { type Decision, hoursBefore } from './history.ts';

/** In standard errors: by chance, in one log of a thousand. */
const SIGNIFICANT = 3.3;
/** A smaller gap in acceptance hardly moves a price, however sure it is. */
const NOTABLE = 0.03;
const LEAST_GROUP = 30;

/** A group that accepts the same prices more often than the other clients do or, if `gap` is below 0, less often. */
export type Contrast = { readonly gap: number } & (
  | { readonly group: 'late'; readonly withinHours: number }
  | { readonly group: 'parties' }
);

function gapOf(decisions: readonly Decision[], surprises: Float64Array, isIn: (decision: Decision) => boolean): number {
  const groups = [0, 1].map(() => ({ size: 0, sum: 0, squares: 0 }));
  for (const [i, decision] of decisions.entries()) {
    const group = groups[Number(isIn(decision))];
    group.size++;
    group.sum += surprises[i];
    group.squares += surprises[i] ** 2;
  }
  if (groups.some(({ size }) => size < LEAST_GROUP)) return 0;
  const gap = groups[1].sum / groups[1].size - groups[0].sum / groups[0].size;
  const variance = groups.reduce((total, { size, squares }) => total + squares / size ** 2, 0);
  return Math.abs(gap) > Math.max(NOTABLE, SIGNIFICANT * Math.sqrt(variance)) ? gap : 0;
}

/** The ways in which the decisions contradict the assumption. */
export function findContrasts(decisions: readonly Decision[], profiles: readonly AcceptancePoint[][]): Contrast[] {
  const surprises = Float64Array.from(
    decisions,
    ({ relation, price, accepted }) => Number(accepted) - acceptanceAt(profiles[relation.index], price),
  );
  const leadTimes = Float64Array.from(decisions, hoursBefore).sort();
  const [late] = [0.15, 0.5, 0.85]
    .map((share): Contrast => {
      const withinHours = leadTimes[Math.floor(share * leadTimes.length)];
      return { group: 'late', withinHours, gap: gapOf(decisions, surprises, (one) => hoursBefore(one) <= withinHours) };
    })
    .sort((a, b) => Math.abs(b.gap) - Math.abs(a.gap));
  const parties: Contrast = { group: 'parties', gap: gapOf(decisions, surprises, ({ seats }) => seats > 1) };
  return [late, parties].filter(({ gap }) => gap !== 0);
}
