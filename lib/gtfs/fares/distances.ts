import { distanceKm } from '../../route/distance.ts';
import type { Halt, Journey } from '../halts.ts';
import type { Course } from './feed-fares.ts';

const keyOf = ({ from, to }: Journey): string => JSON.stringify([from.site.id, to.site.id].sort());

/** From stop to stop as the crow flies. A stop without coordinates lies between its neighbours, by time; NaN if it has none. */
function kilometres(halts: readonly Halt[]): number[] {
  const km = halts.map(() => Number.NaN);
  let last: Halt | undefined;
  for (const halt of halts) {
    if (!halt.site.position) continue;
    if (!last?.site.position) km[halt.index] = 0;
    else {
      const leg = distanceKm(last.site.position, halt.site.position);
      for (let i = last.index + 1; i <= halt.index; i++) {
        const byTime = (halts[i].arrives - last.leaves) / (halt.arrives - last.leaves);
        km[i] = km[last.index] + leg * (Number.isNaN(byTime) ? (i - last.index) / (halt.index - last.index) : byTime);
      }
    }
    last = halt;
  }
  return km;
}

/**
 * The kilometres between two stops by the shortest way that any course takes, in either direction. So a pair has one
 * distance on every route. `shape_dist_traveled` can't serve, since a feed doesn't say its unit.
 */
export function shortestWays(courses: readonly Course[]): (journey: Journey) => number | undefined {
  const ways = new Map<string, number>();
  for (const { halts, journeys } of courses) {
    const km = kilometres(halts);
    for (const journey of journeys) {
      const length = km[journey.to.index] - km[journey.from.index];
      if (length < (ways.get(keyOf(journey)) ?? Number.POSITIVE_INFINITY)) ways.set(keyOf(journey), length);
    }
  }
  return (journey) => ways.get(keyOf(journey));
}
