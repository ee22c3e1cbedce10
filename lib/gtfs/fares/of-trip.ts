import { InputError } from '../../common/input-error.ts';
import type { Feed } from '../feed.ts';
import type { Journey } from '../halts.ts';
import { type Course, FeedFares } from './feed-fares.ts';

export interface FareChoice {
  readonly currency?: string;
  /** The usual fare from the route's first stop to its last, for journeys that have none in the feed. */
  readonly fare?: number;
}

/** The share of an end-to-end fare that the shortest journey costs, as fares rise more slowly than distance. */
const BOARDING_SHARE = 0.2;

function onlyCurrency(ofTrip: readonly string[], ofAgency: readonly string[], { fare }: FareChoice): string {
  const candidates = ofTrip.length > 0 ? ofTrip : ofAgency;
  if (candidates.length === 1) return candidates[0];
  if (ofTrip.length > 1) throw new InputError(`has fares in ${ofTrip.join(' and ')}; choose one with --currency`);
  const lacking = fare === undefined ? 'the usual end-to-end fare with --fare, and its currency' : 'the currency';
  throw new InputError(`has no fares for this trip; give ${lacking} with --currency`);
}

/** Each journey's fare as a share of the fare from the first stop that is sold to the last. */
function distanceShares(journeys: readonly Journey[]): number[] {
  const lengths = journeys.map(({ from, to }) => to.along - from.along);
  const longest = Math.max(...lengths);
  return lengths.map((length) => (longest > 0 ? BOARDING_SHARE + ((1 - BOARDING_SHARE) * length) / longest : 1));
}

/** The usual fare of each journey: the feed's, or else a share of the end-to-end fare. */
export async function usualFares(
  feed: Feed,
  course: Course,
  choice: FareChoice,
): Promise<{ currency: string; fares: number[] }> {
  const { journeys } = course;
  const fares = await FeedFares.read(feed, [course]);
  const ofAgency = fares.currencies(course);
  const prices = new Map(ofAgency.map((code) => [code, fares.prices(course, code)]));
  const ofTrip = ofAgency.filter((code) => prices.get(code)?.some((price) => price !== undefined));
  const currency = choice.currency ?? onlyCurrency(ofTrip, ofAgency, choice);

  const listed = prices.get(currency) ?? journeys.map(() => undefined);
  const shares = distanceShares(journeys);
  const implied = listed.flatMap((price, i) => (price === undefined ? [] : price / shares[i]));
  if (implied.length === 0 && choice.fare === undefined) {
    const others = ofTrip.length > 0 ? `, or choose ${ofTrip.join(' or ')} with --currency` : '';
    throw new InputError(
      `has no fares in ${currency} for this trip; give the usual end-to-end fare with --fare${others}`,
    );
  }
  const endToEnd = choice.fare ?? implied.sort((a, b) => a - b)[implied.length >> 1];

  const of = (count: number): string => `the usual fares of ${count} of ${journeys.length} relations`;
  if (implied.length > 0) feed.remark(`From the feed: ${of(implied.length)}, in ${currency}.`);
  else if (ofTrip.length > 0) feed.remark(`Note: the feed's fares are in ${ofTrip.join(' and ')}, so none is used.`);
  if (implied.length < journeys.length) {
    const basis = choice.fare === undefined ? "the feed's other fares" : `--fare ${choice.fare} ${currency}`;
    feed.remark(`Guessed: ${of(journeys.length - implied.length)}, scaled by distance from ${basis}.`);
  } else if (choice.fare !== undefined) {
    feed.remark('Note: --fare is not used, since the feed has a fare for every relation.');
  }
  return { currency, fares: listed.map((price, i) => price ?? endToEnd * shares[i]) };
}
