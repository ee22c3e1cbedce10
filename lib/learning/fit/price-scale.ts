// Relations are compared on one scale: the logarithm of a price over the relation's usual fare, in steps of 1%.
import { usualFare } from '../../route/acceptance.ts';
import type { AcceptancePoint } from '../../route/schema.ts';
import { type Counts, STEP } from './smoother.ts';

/** The usual fare's place on the grid, which runs from a twentieth of it to twenty times it. */
export const MIDDLE = 300;
export const GRID_SIZE = 2 * MIDDLE + 1;

export const onGrid = (steps: number): number => Math.max(0, Math.min(GRID_SIZE - 1, MIDDLE + steps));

export const emptyCounts = (): Counts => ({ offered: new Float64Array(GRID_SIZE), sold: new Float64Array(GRID_SIZE) });

export interface PriceBin {
  /** From the tally's unit. */
  readonly steps: number;
  offered: number;
  sold: number;
}

/** A price that a client took or left, over the willingness of its time, and the slot of the profile that it tests. */
export interface PriceTest {
  readonly slot: number;
  readonly price: number;
  readonly accepted: boolean;
}

/** What clients decided under one profile: a relation's own, or one of its periods'. */
export interface Tally {
  readonly guess: readonly AcceptancePoint[];
  /** The guess's usual fare or, if it has none, the first price seen. 0 if there is neither. */
  unit: number;
  readonly bins: Map<number, PriceBin>;
  offered: number;
  highestPrice: number;
}

/** One tally for each profile. Free tickets have no place on the scale, and say nothing about fares. */
export function tallyTests(profiles: readonly AcceptancePoint[][], tests: Iterable<PriceTest>): Tally[] {
  const tallies = profiles.map(
    (guess): Tally => ({ guess, unit: usualFare(guess), bins: new Map(), offered: 0, highestPrice: 0 }),
  );
  for (const { slot, price, accepted } of tests) {
    if (price === 0) continue;
    const tally = tallies[slot];
    tally.unit ||= price;
    const steps = Math.round((Math.log(price) - Math.log(tally.unit)) / STEP);
    const bin = tally.bins.get(steps) ?? { steps, offered: 0, sold: 0 };
    if (bin.offered++ === 0) tally.bins.set(steps, bin);
    if (accepted) bin.sold++;
    tally.offered++;
    tally.highestPrice = Math.max(tally.highestPrice, price);
  }
  return tallies;
}

export function meanSteps({ bins, offered }: Tally): number {
  return [...bins.values()].reduce((sum, bin) => sum + bin.steps * bin.offered, 0) / offered;
}

/** Adds a tally to a grid whose middle is `shift` steps above the tally's unit. */
export function addToGrid(counts: Counts, { bins }: Tally, shift: number, weight = 1): void {
  for (const { steps, offered, sold } of bins.values()) {
    const i = onGrid(steps - shift);
    counts.offered[i] += weight * offered;
    counts.sold[i] += weight * sold;
  }
}
