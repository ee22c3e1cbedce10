import { acceptanceAt, usualFare } from '../../route/acceptance.ts';
import type { Market } from '../../route/market.ts';
import type { AcceptancePoint } from '../../route/schema.ts';
import type { Curve } from './common-curve.ts';
import { fitCurves } from './families.ts';
import { type Decision, hoursBefore } from './history.ts';
import { MIDDLE, type PriceTest, type Tally, tallyTests } from './price-scale.ts';
import { blendProfiles, tidyProfile } from './profile-shape.ts';
import { Slots } from './slots.ts';
import { STEP } from './smoother.ts';

/** A relation with fewer decided offers leans mostly on the others and on the guess. */
export const ENOUGH_OFFERS = 30;
/** The guess's profile weighs as much as so many offers. One on another relation counts for a tenth. */
const GUESS_OFFERS = 5;
const OTHERS_WEIGHT = 0.1;
/** A smooth curve never reaches 0, and the last seat must not be priced for its tail. */
const LEAST_PROBABILITY = 0.005;

/** The price in the middle of a relation's curve. */
const anchorOf = ({ shift }: Curve, { unit }: Tally): number => unit * Math.exp(shift * STEP);

/** The median relation's highest price, over its anchor. */
function typicalReach(tallies: readonly Tally[], curves: readonly Curve[]): number {
  const reaches = tallies.flatMap((tally, r) =>
    tally.offered > 0 ? [tally.highestPrice / anchorOf(curves[r], tally)] : [],
  );
  return reaches.sort((a, b) => a - b)[(reaches.length - 1) >> 1];
}

function toProfile(curve: Curve, tally: Tally): AcceptancePoint[] {
  return Array.from(curve.probabilities, (probability, i) => ({
    price: anchorOf(curve, tally) * Math.exp((i - MIDDLE) * STEP),
    probability: probability < LEAST_PROBABILITY ? 0 : probability,
  }));
}

/** Above the highest price seen, a profile is an extrapolation, and the best price would seek out its errors. */
function cautiousAbove(
  highest: number,
  limit: number,
  profile: AcceptancePoint[],
  guess: readonly AcceptancePoint[],
): AcceptancePoint[] {
  // Where most still buy, prices must be free to climb. Where few do, the curve is least sure, and falls faster.
  const extraElasticity = 2 * (1 - acceptanceAt(profile, highest)) ** 3;
  const prices = [highest, limit * Math.exp(-STEP), limit, ...[...profile, ...guess].map(({ price }) => price)];
  return prices
    .filter(Number.isFinite)
    .sort((a, b) => a - b)
    .map((price) => {
      const probability = acceptanceAt(profile, price) * Math.min(1, highest / price) ** extraElasticity;
      return { price, probability: price < limit ? probability : Math.min(probability, acceptanceAt(guess, price)) };
    });
}

function* testsOf(market: Market, slots: Slots<'acceptance'>, decisions: Iterable<Decision>): Iterable<PriceTest> {
  for (const decision of decisions) {
    const { relation, price, accepted } = decision;
    const hours = hoursBefore(decision);
    yield { slot: slots.at(relation, hours), price: price / market.willingness(hours), accepted };
  }
}

/** The profiles by slot, under this market's willingness. Without any decision on a price above 0, they are the guess's. */
export function fitProfiles(market: Market, decisions: Iterable<Decision>, runOn: number): AcceptancePoint[][] {
  const slots = new Slots(market, 'acceptance');
  const tallies = tallyTests(slots.values, testsOf(market, slots, decisions));
  const offers = tallies.reduce((sum, { offered }) => sum + offered, 0);
  if (offers === 0) return [...slots.values];
  const curves = fitCurves(tallies);
  const reach = typicalReach(tallies, curves);

  return tallies.map((tally, r) => {
    const { guess, offered, unit, highestPrice } = tally;
    if (unit === 0) return slots.values[r];
    const evidence = offered + OTHERS_WEIGHT * (offers - offered);
    const way = usualFare(guess) > 0 ? evidence / (evidence + GUESS_OFFERS) : 1;
    const profile = blendProfiles(guess, toProfile(curves[r], tally), way);
    const highest =
      offered >= ENOUGH_OFFERS ? highestPrice : Math.max(highestPrice, reach * anchorOf(curves[r], tally));
    return tidyProfile(cautiousAbove(highest, runOn * highest, profile, guess), market.scale, tallies.length);
  });
}
