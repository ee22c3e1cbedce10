// A journey with a change is left out if another on sale boards no earlier and arrives no later.
//
// Reading a departure is what costs, so this judges rides before they are read, by the best that they can turn out to
// be, and names those whose truth the verdict depends on. Once those are all known, the verdict is exact.
import { MINUTE_MS } from '../../common/time.ts';
import type { Connections } from '../../network/connections.ts';
import { NETWORK_LIMITS } from '../../network/limits.ts';
import { lastAtOrBelow } from '../../route/search.ts';
import { type Bounds, type Ride, tooManyRides } from './ride.ts';

/** One ride, or two. */
export type Journey = readonly Ride[];

export const boardsOf = (journey: Journey): Bounds => journey[0].boards;
export const arrivesOf = (journey: Journey): Bounds => journey[journey.length - 1].arrives;
export const mayBeOnSale = (journey: Journey): boolean => journey.every((ride) => ride.mayBeOnSale);

export interface Terms {
  readonly minChangeMinutes: number;
  /** Whether a journey may begin with this ride. */
  mayBoard(ride: Ride): boolean;
  /** Whether a ride that has not been read is taken to be on sale, as it mostly is. */
  readonly isHopeful: boolean;
}

export interface Contest {
  /** Those with the same times are all still there, unless a direct one is on sale. */
  readonly contenders: Journey[];
  /** Each journey that has put others out, with the earliest that one of those might board. */
  readonly winners: Map<Journey, number>;
  /** The rides and journeys that it went through. */
  readonly compared: number;
}

/** A first ride, and what gives the journeys that begin with it. */
type Opening = readonly [Ride, () => Journey[]];

function openingsOf({ direct, changes }: Connections<Ride>, { minChangeMinutes, mayBoard }: Terms): Opening[] {
  const boardable = (rides: readonly Ride[]): Ride[] => rides.filter((ride) => !ride.isGone && mayBoard(ride));
  const changing = changes.flatMap(({ to, onward }) => {
    const seconds = onward.filter(({ isGone }) => !isGone).sort((a, b) => a.boards.earliest - b.boards.earliest);
    const earliest = seconds.map(({ boards }) => boards.earliest);
    const slack = seconds.reduce((most, { boards }) => Math.max(most, boards.latest - boards.earliest), 0);
    const journeysFrom = (first: Ride): Journey[] => {
      const opens = first.arrives.earliest + minChangeMinutes * MINUTE_MS;
      const closes = first.arrives.latest + NETWORK_LIMITS.changeMinutes * MINUTE_MS;
      return seconds
        .slice(lastAtOrBelow(earliest, opens - slack - 1), lastAtOrBelow(earliest, closes) + 1)
        .filter(
          ({ boards, departure }) =>
            boards.latest >= opens && boards.earliest <= closes && departure !== first.departure,
        )
        .map((second) => [first, second]);
    };
    return boardable(to).map((first): Opening => [first, () => journeysFrom(first)]);
  });
  return [...boardable(direct).map((ride): Opening => [ride, () => [[ride]]]), ...changing];
}

/** The journeys of those who board last, then those of the time before, and so on. */
function* byBoarding(openings: Opening[]): Generator<Journey[]> {
  openings.sort(([a], [b]) => b.boards.latest - a.boards.latest);
  let group: Journey[] = [];
  for (const [i, [first, journeys]] of openings.entries()) {
    for (const journey of journeys()) group.push(journey);
    if (group.length > NETWORK_LIMITS.journeys) throw tooManyRides();
    if (openings[i + 1]?.[0].boards.latest === first.boards.latest) continue;
    yield group;
    group = [];
  }
}

export function contest(rides: Connections<Ride>, terms: Terms): Contest {
  const arrival = (journey?: Journey): number => (journey ? arrivesOf(journey).earliest : Number.POSITIVE_INFINITY);
  const counts = (journey: Journey): boolean =>
    mayBeOnSale(journey) && (terms.isHopeful || journey.every(({ priced }) => priced));
  const contenders: Journey[] = [];
  const winners = new Map<Journey, number>();
  const openings = openingsOf(rides, terms);
  let compared = rides.changes.reduce((sum, { onward }) => sum + onward.length, openings.length);
  /** Of those on sale that board no earlier, the first to arrive. Direct ones come first in a group. */
  let best: Journey | undefined;

  for (const group of byBoarding(openings)) {
    compared += group.length;
    if (compared > NETWORK_LIMITS.comparedJourneys || contenders.length > NETWORK_LIMITS.journeys) throw tooManyRides();
    const later = best;
    for (const journey of group) if (arrival(journey) < arrival(best) && counts(journey)) best = journey;
    const isTieOpen = best !== later && best?.length === 2;
    for (const journey of group) {
      const lead = arrival(best) - arrival(journey);
      if (!best || journey.length === 1 || lead > 0 || (lead === 0 && isTieOpen)) contenders.push(journey);
      else winners.set(best, Math.min(winners.get(best) ?? Number.POSITIVE_INFINITY, boardsOf(journey).earliest));
    }
  }
  return { contenders, winners, compared };
}
