// How far along its way, and how long after its start, a trip is at each call.

import { show } from '../common/input-error.ts';
import { distanceKm } from '../route/distance.ts';
import { readNumber } from '../text/amounts.ts';
import { DAY_SECONDS } from '../text/clock.ts';
import type { Call } from './calls.ts';
import type { Feed } from './feed.ts';
import type { Place } from './places.ts';

/** In seconds of the service day. */
export interface Times {
  readonly arrives: number;
  readonly leaves: number;
}

/** A time that goes back further than this has passed midnight, in a feed that writes 00:10 for 24:10. */
const SLIP_SECONDS = 6 * 3600;

function isRising(values: readonly number[]): boolean {
  const neverFalls = values.every((value, i) => Number.isFinite(value) && (i === 0 || value >= values[i - 1]));
  return neverFalls && values[values.length - 1] > values[0];
}

/** `shape_dist_traveled`, with the decimal mark under which all of it can be read. Many feeds leave its first cell blank. */
function drivenDistances(feed: Feed, calls: readonly Call[]): number[] | undefined {
  const cells = calls.map(({ row }) => row.given('shape_dist_traveled'));
  if (cells.every((cell) => cell === undefined)) return undefined;
  const readings = cells.map((cell, i) => readNumber(cell ?? (i === 0 ? '0' : '')));
  const driven = (['point', 'comma'] as const)
    .map((mark) => readings.map((reading) => reading[mark] ?? Number.NaN))
    .find(isRising);
  if (!driven) feed.remark("Note: shape_dist_traveled is not used, since it isn't a rising number at every stop.");
  return driven;
}

/** The distance covered at each call, in any unit: the feed's own, or from stop to stop as the crow flies. */
export function distances(feed: Feed, calls: readonly Call[], places: readonly Place[]): number[] | undefined {
  const driven = drivenDistances(feed, calls);
  if (driven) return driven;
  const positions = places.flatMap((place) => place.position ?? []);
  if (positions.length < places.length) return undefined;
  const flown = [0];
  for (let i = 1; i < positions.length; i++) flown.push(flown[i - 1] + distanceKm(positions[i - 1], positions[i]));
  return isRising(flown) ? flown : undefined;
}

/** The times at each call: never blank, and never earlier than before. */
export function timesAt(feed: Feed, calls: readonly Call[], along: readonly number[] | undefined): Times[] {
  const times: Times[] = [];
  const passAt = (time: number): number => times.push({ arrives: time, leaves: time });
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
      passAt(call.leaves);
      continue;
    }
    const last = times.length - 1;
    const left = times[last].leaves;
    const arrives = advance(call.arrives, left, call);
    for (let blank = last + 1; blank < i; blank++) {
      const byDistance = along ? (along[blank] - along[last]) / (along[i] - along[last]) : Number.NaN;
      const share = Number.isNaN(byDistance) ? (blank - last) / (i - last) : byDistance;
      passAt(Math.round(left + share * (arrives - left)));
    }
    times.push({ arrives, leaves: call.leaves === call.arrives ? arrives : advance(call.leaves, arrives, call) });
  }
  while (times.length < calls.length) passAt(times[times.length - 1].leaves);

  const blanks = calls.filter((call) => call.leaves === undefined).length;
  if (blanks > 0) feed.remark(`Guessed: the times at ${blanks} of ${calls.length} stops, which the feed leaves blank.`);
  return times;
}
