import { acceptanceAt } from '../../route/acceptance.ts';
import { emptyCounts, MIDDLE, meanSteps, type Tally, usualFare } from './price-scale.ts';
import { type Counts, STEP } from './smoother.ts';

/** The guess's shape counts as so many offers, spread from 0.4 to 2.5 times the usual fare. */
const GUESS = { offers: 20, steps: 90 };
/** With one fare a relation, chance alone would flatten the curve. The guess then counts for up to so many more. */
const FIXED_FARES = { offersARelation: 60, deviationSteps: 3 };

function weightOfGuess(seen: readonly Tally[]): number {
  let [offers, squares] = [0, 0];
  for (const tally of seen) {
    const mean = meanSteps(tally);
    for (const { steps, offered } of tally.bins.values()) squares += offered * (steps - mean) ** 2;
    offers += tally.offered;
  }
  // The first offer on a relation can't differ from the others.
  const repeats = offers - seen.length;
  const sameness = 1 / (1 + squares / Math.max(repeats, 1) / FIXED_FARES.deviationSteps ** 2) ** 2;
  return GUESS.offers + sameness * Math.min(repeats, FIXED_FARES.offersARelation * seen.length);
}

/** The mean shape of the guess's profiles, as if it had been observed. Some tally must have offers. */
export function guessAsCounts(tallies: readonly Tally[]): Counts {
  const shapes = tallies
    .map(({ relation: { acceptance } }) => ({ acceptance, usual: usualFare(acceptance) }))
    .filter(({ usual }) => usual > 0);
  const counts = emptyCounts();
  const offered = weightOfGuess(tallies.filter((tally) => tally.offered > 0)) / (2 * GUESS.steps + 1);
  for (let steps = -GUESS.steps; steps <= GUESS.steps; steps++) {
    const ratio = Math.exp(steps * STEP);
    const sum = shapes.reduce((total, { acceptance, usual }) => total + acceptanceAt(acceptance, usual * ratio), 0);
    const share = shapes.length > 0 ? sum / shapes.length : 1 / (1 + ratio ** 4);
    counts.offered[MIDDLE + steps] = offered;
    // A guess is never certain.
    counts.sold[MIDDLE + steps] = offered * (0.01 + 0.98 * share);
  }
  return counts;
}
