import { acceptanceAt, usualFare } from '../../route/acceptance.ts';
import { emptyCounts, MIDDLE, meanSteps, type Tally } from './price-scale.ts';
import { type Counts, STEP } from './smoother.ts';

/** The guess's shape counts as so many offers, spread from 0.4 to 2.5 times the usual fare. */
const GUESS = { offers: 20, steps: 90 };
/** Fares that vary by less than this can't show a shape. The guess then counts for up to so many more offers. */
const FIXED_FARES = { offersARelation: 60, deviationSteps: 3 };

/** From 0 where each relation was offered at one fare, to 1 where its prices varied. */
export function priceVariety(seen: readonly Tally[]): number {
  let [repeats, squares] = [0, 0];
  for (const tally of seen) {
    const mean = meanSteps(tally);
    for (const { steps, offered } of tally.bins.values()) squares += offered * (steps - mean) ** 2;
    repeats += tally.offered - 1;
  }
  return 1 - 1 / (1 + squares / Math.max(repeats, 1) / FIXED_FARES.deviationSteps ** 2) ** 2;
}

/** The mean shape of the guess's profiles, as if it had been observed. */
export function guessAsCounts(tallies: readonly Tally[], variety: number): Counts {
  const shapes = tallies
    .map(({ guess: acceptance }) => ({ acceptance, usual: usualFare(acceptance) }))
    .filter(({ usual }) => usual > 0);
  const counts = emptyCounts();
  const extra = tallies.reduce((sum, tally) => sum + Math.min(tally.offered, FIXED_FARES.offersARelation), 0);
  const offered = (GUESS.offers + (1 - variety) * extra) / (2 * GUESS.steps + 1);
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
