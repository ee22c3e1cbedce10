// What clients will pay by when they ask: the guess's willingness, with a shift of its logarithm at each of a few
// lead times. The curves and the shifts depend on each other, and are fitted in turns.
import { WILLINGNESS } from '../../route/limits.ts';
import type { Market } from '../../route/market.ts';
import type { WillingnessPoint } from '../../route/schema.ts';
import { interpolate, lastAtOrBelow } from '../../route/search.ts';
import { mergedHours } from './estimates.ts';
import { fitCurves } from './families.ts';
import { type Decision, hoursBefore, type Observations } from './history.ts';
import { onGrid, tallyTests } from './price-scale.ts';
import { improve, type LogOdds, priorFor, shiftAt, type Terms, type TimedTest } from './shifts.ts';
import { type Finding, isBeyondChance, SIGNIFICANT } from './significance.ts';
import { Slots } from './slots.ts';
import { STEP } from './smoother.ts';

/** The knots are some of these: as many as leave a share of the offers between each two. */
const ROUND_HOURS = [0, 1, 3, 8, 24, 72, 168, 336, 720, 1_440, 2_880, 8_760, 17_544];
const SHARE_A_PIECE = 0.1;
const NEGLIGIBLE_SHARE = 0.01;
/** More offers add time, and no precision that a price could feel. */
const OFFERS = { least: 60, most: 100_000 };
/** Clients who differ by less than this factor are taken as alike. */
const LEAST_RANGE = 1.06;
const [ROUNDS, STEPS_A_ROUND] = [4, 3];
/** The curves are fitted again while a round moves a shift by more than this. */
const SETTLED = 0.02;
/** The prior's weight in the test of whether there are any shifts. */
const OPEN_MIND = 0.01;

/** The knots, and the share of the offers that lies below each. */
function knotsFor(leadTimes: Float64Array): { hours: number[]; shares: number[] } {
  const [hours, shares] = [[0], [0]];
  for (const knot of ROUND_HOURS.slice(1)) {
    const share = leadTimes[0] > knot ? 0 : (lastAtOrBelow(leadTimes, knot) + 1) / leadTimes.length;
    const isLast = share >= 1 - NEGLIGIBLE_SHARE;
    if (share === 0) hours[0] = knot;
    else if (isLast || share - shares[shares.length - 1] >= SHARE_A_PIECE) {
      hours.push(knot);
      shares.push(share);
    }
    if (isLast) break;
  }
  return { hours, shares };
}

/** Each profile's curve, once the shifts are taken out of the prices. */
function fitLogOdds(slots: Slots<'acceptance'>, offers: readonly TimedTest[], shifts: readonly number[]): LogOdds[] {
  const tests = offers.map((offer) => ({ ...offer, price: offer.price / Math.exp(shiftAt(shifts, offer)) }));
  const tallies = tallyTests(slots.values, tests);
  return fitCurves(tallies).map(({ shift, probabilities }, slot) => {
    const logOdds = probabilities.map((p) => Math.log((p + 1e-3) / (1 - p + 1e-3)));
    const middle = Math.log(tallies[slot].unit) / STEP + shift;
    return (logPrice: number): number => {
      const steps = logPrice / STEP - middle;
      const below = Math.floor(steps);
      return (below + 1 - steps) * logOdds[onGrid(below)] + (steps - below) * logOdds[onGrid(below + 1)];
    };
  });
}

export function tidyWillingness(
  hours: readonly number[],
  factorAt: (hoursBefore: number) => number,
): WillingnessPoint[] {
  return mergedHours(hours).map((hoursBefore) => ({
    hoursBefore,
    factor: Number(Math.max(WILLINGNESS.min, Math.min(WILLINGNESS.max, factorAt(hoursBefore))).toPrecision(3)),
  }));
}

export function fitWillingness(guess: Market, decisions: Observations<Decision>): Finding<WillingnessPoint[]> {
  const guessed = guess.route.willingness;
  const every = Math.ceil(decisions.length / OFFERS.most);
  const sample = [...decisions.filter(({ price }, i) => price > 0 && i % every === 0)];
  const { hours, shares } = knotsFor(Float64Array.from(sample, hoursBefore).sort());
  if (sample.length < OFFERS.least || hours.length < 2) return { value: guessed, margin: Number.POSITIVE_INFINITY };

  const slots = new Slots(guess, 'acceptance');
  const offers = sample.map((decision): TimedTest => {
    const leadTime = hoursBefore(decision);
    const knot = Math.min(lastAtOrBelow(hours, leadTime), hours.length - 2);
    return {
      slot: slots.at(decision.relation, leadTime),
      price: decision.price / guess.willingness(leadTime),
      accepted: decision.accepted,
      knot,
      way: Math.max(0, Math.min(1, (leadTime - hours[knot]) / (hours[knot + 1] - hours[knot]))),
    };
  });
  const prior = priorFor(shares);
  const levels = slots.values.map(() => 0);
  let terms: Terms = { shifts: hours.map(() => 0), tilt: 0, tiltInCurves: 0, levels };
  let margin = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const start = { ...terms, tiltInCurves: terms.tilt, levels };
    const curves = fitLogOdds(slots, offers, start.shifts);
    const { surprise, riseError } = improve(offers, curves, priorFor(shares, OPEN_MIND), start);
    margin = SIGNIFICANT * riseError;
    if (round === 0 && !guessed && !isBeyondChance(surprise, hours.length - 1)) return { value: undefined, margin };
    terms = start;
    for (let step = 0; step < STEPS_A_ROUND; step++) terms = improve(offers, curves, prior, terms);
    if (terms.shifts.every((shift, k) => Math.abs(shift - start.shifts[k]) < SETTLED)) break;
  }

  const value = tidyWillingness(
    [...hours, ...(guessed ?? []).map((point) => point.hoursBefore)],
    (leadTime) => guess.willingness(leadTime) * Math.exp(interpolate(hours, leadTime, (k) => terms.shifts[k])),
  );
  const factors = value.map(({ factor }) => factor);
  return { value: Math.max(...factors) < LEAST_RANGE * Math.min(...factors) ? undefined : value, margin };
}
