// How far along its way, and how long after its start, a trip is at each call.

import { show } from '../common/input-error.ts';
import { distanceKm } from '../route/distance.ts';
import { DAY_SECONDS } from '../text/clock.ts';
import type { Call } from './calls.ts';
import type { Feed } from './feed.ts';
import type { Place } from './places.ts';

/** A time that goes back further than this has passed midnight, in a feed that writes 00:10 for 24:10. */
const SLIP_SECONDS = 6 * 3600;

function isRising(values: readonly number[]): boolean {
  const neverFalls = values.every((value, i) => Number.isFinite(value) && (i === 0 || value >= values[i - 1]));
  return neverFalls && values[values.length - 1] > values[0];
}

/** The distance covered at each call, in any unit: the feed's own, or from stop to stop as the crow flies. */
export function distances(calls: readonly Call[], places: readonly Place[]): number[] | undefined {
  // The column is only an aid, so one that can't be used is passed over. Many feeds leave its first cell blank.
  const driven = calls.map(({ row }, i) =>
    Number(row.raw('shape_dist_traveled').replace(',', '.') || (i === 0 ? 0 : Number.NaN)),
  );
  if (isRising(driven)) return driven;
  const positions = places.flatMap((place) => place.position ?? []);
  if (positions.length < places.length) return undefined;
  const flown = [0];
  for (let i = 1; i < positions.length; i++) flown.push(flown[i - 1] + distanceKm(positions[i - 1], positions[i]));
  return isRising(flown) ? flown : undefined;
}

/** When the trip leaves each call, in seconds of the service day: never blank, and never earlier than before. */
export function leavingTimes(feed: Feed, calls: readonly Call[], along: readonly number[] | undefined): number[] {
  const times: number[] = [];
  const advance = (time: number, latest: number, { stopId }: Call): number => {
    if (time >= latest) return time;
    const nextDay = time + DAY_SECONDS * Math.ceil((latest - SLIP_SECONDS - time) / DAY_SECONDS);
    if (nextDay > time) feed.remark('Guessed: times that start again at 00:00 are on the next day.');
    if (nextDay < latest) feed.remark(`Guessed: the time at stop ${show(stopId)}, since the feed's runs backwards.`);
    return Math.max(nextDay, latest);
  };

  for (const [i, call] of calls.entries()) {
    if (call.arrives === undefined || call.leaves === undefined) continue;
    if (i === 0) {
      times.push(call.leaves);
      continue;
    }
    const last = times.length - 1;
    const arrives = advance(call.arrives, times[last], call);
    for (let blank = last + 1; blank < i; blank++) {
      const byDistance = along ? (along[blank] - along[last]) / (along[i] - along[last]) : Number.NaN;
      const share = Number.isNaN(byDistance) ? (blank - last) / (i - last) : byDistance;
      times.push(Math.round(times[last] + share * (arrives - times[last])));
    }
    times.push(call.leaves === call.arrives ? arrives : advance(call.leaves, arrives, call));
  }
  while (times.length < calls.length) times.push(times[times.length - 1]);

  const blanks = calls.filter((call) => call.leaves === undefined).length;
  if (blanks > 0) feed.remark(`Guessed: the times at ${blanks} of ${calls.length} stops, which the feed leaves blank.`);
  return times;
}
