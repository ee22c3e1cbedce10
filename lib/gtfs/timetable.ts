import { InputError } from '../common/input-error.ts';
import { localIso, serviceStart } from '../route/local-time.ts';
import { type Period, serviceDays } from './calendar.ts';
import { readCalls } from './calls.ts';
import type { Feed } from './feed.ts';
import { departureId, tripName } from './ids.ts';
import { GTFS_LIMITS } from './limits.ts';
import { readTrip } from './trip.ts';

export interface TimetableRequest extends Period {
  readonly trip: string;
  /** Starts each id, in place of the trip's id. */
  readonly prefix?: string;
}

export interface TimetableEntry {
  readonly id: string;
  readonly departsAt: string;
}

const LIMIT = `the limit of ${GTFS_LIMITS.departures.toLocaleString('en')} departures`;

/** When a trip that runs by headway leaves its first stop, in order. Empty for any other trip. */
export async function headwayTimes(feed: Feed, tripId: string): Promise<number[]> {
  const rows = await feed.find('frequencies.txt', 'trip_id', tripId);
  const times: number[] = [];
  for (const row of rows) {
    const start = row.time('start_time') ?? row.missing('start_time');
    const end = row.time('end_time') ?? row.missing('end_time');
    const headway = row.whole('headway_secs', 1) ?? row.missing('headway_secs');
    if (end < start) throw row.wrong('end_time', 'after start_time; write 01:00 of the next day as 25:00:00');
    // No vehicle leaves at end_time itself, unless the row is for that one run.
    for (let time = start; time < end || time === start; time += headway) {
      if (times.push(time) > GTFS_LIMITS.departures) throw row.fault(`gives more than ${LIMIT}`);
    }
  }
  if (rows.some((row) => row.choice('exact_times', [0, 1]) !== 1)) {
    feed.remark('Guessed: the times. The feed promises only a headway, so departures are spaced evenly by it.');
  }
  return [...new Set(times)].sort((a, b) => a - b);
}

/** A trip's departures from its first stop on the service dates of a period, in order of time. */
export async function readTimetable(feed: Feed, request: TimetableRequest): Promise<TimetableEntry[]> {
  const trip = await readTrip(feed, request.trip);
  const days = await serviceDays(feed, trip, request);
  const byHeadway = await headwayTimes(feed, trip.id);
  const times = byHeadway.length > 0 ? byHeadway : [(await readCalls(feed, trip.id)).start];
  const count = days.length * times.length;
  if (count > GTFS_LIMITS.departures) {
    throw new InputError(`the trip runs ${count.toLocaleString('en')} times, over ${LIMIT}; choose a shorter period`);
  }
  if (count === 0) feed.remark("Note: the trip doesn't run on any of these dates.");

  const name = await tripName(request.prefix ?? trip.id);
  return days
    .flatMap((day) => {
      const start = serviceStart(trip.line.timeZone, day);
      return times.map((seconds) => ({
        id: departureId(name, day, byHeadway.length > 0 ? seconds : undefined),
        instant: start + 1000 * seconds,
      }));
    })
    .sort((a, b) => a.instant - b.instant)
    .map(({ id, instant }) => ({ id, departsAt: localIso(trip.line.timeZone, instant) }));
}
