// A whole feed as runs, gathered by the stops that they serve.
import { InputError, show } from '../../common/input-error.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import { formatDay } from '../../text/clock.ts';
import { counted } from '../../text/quantities.ts';
import { TIMETABLE_LIMITS } from '../../timetables/limits.ts';
import { type Calendar, coverOf, readCalendar, type Week } from '../calendar.ts';
import type { Course } from '../fares/feed-fares.ts';
import type { Feed } from '../feed.ts';
import { allowedJourneys, type Halt, haltsOf } from '../halts.ts';
import { runId, tripName } from '../ids.ts';
import { GTFS_LIMITS } from '../limits.ts';
import { readLinks } from '../links.ts';
import { someOf } from '../lists.ts';
import { type Place, Places } from '../places.ts';
import { headwayTimes } from '../timetable.ts';
import { readTrip, type Trip } from '../trip.ts';
import { readVisits } from '../visits.ts';
import type { DaySets, Days } from './days.ts';
import type { Report } from './report.ts';
import { type Chain, joinTrips } from './through-runs.ts';

export interface FeedRun {
  /** Its id, if it is new and no other run has that. */
  readonly name: string;
  /** Several where one runs on as the next. */
  readonly trips: readonly string[];
  /** In seconds of the service day. */
  readonly start: number;
  readonly minutes: readonly number[];
  readonly arrivals: readonly number[];
  readonly days: Days;
  /** As calendar.txt has it. */
  readonly week: Week | undefined;
}

/** The runs of a line that have the same stops and boarding rules. */
export interface Pattern extends Course {
  /** Those of `halts` that are the route's stops. */
  readonly served: readonly Halt[];
  readonly runs: FeedRun[];
}

export interface FeedRuns {
  readonly patterns: readonly Pattern[];
  readonly places: ReadonlySet<Place>;
}

export interface Reading {
  readonly feed: Feed;
  readonly sets: DaySets;
  readonly report: Report;
  readonly onProgress: (share: number) => void;
  /** Lets the weeks that end with the feed run on to this day. */
  readonly extendTo?: number;
  readonly daysAhead: number;
  /** Told along with the refusal of a feed that has run out, so that one more try is enough. */
  readonly alsoWrong?: string;
}

interface LiveTrip {
  readonly trip: Trip;
  readonly days: Days;
  readonly week: Week | undefined;
  /** Empty unless it runs by headway. */
  readonly starts: readonly number[];
}

const MOST_NAMED = 5;
/** A run's time has two digits for its hour. */
const LATEST_START_HOURS = 100;

/** A slip in such an id would silently cost a trip a stop, or a holiday. */
function remarkOnStrays(feed: Feed, rows: string, ids: Iterable<string>): void {
  const named = someOf([...ids].map(show), MOST_NAMED);
  if (named) feed.remark(`Note: rows of ${rows} that no trip has are left out: ${named}. Ids must match exactly.`);
}

async function readCalendars({ feed, report }: Reading, tripIds: Iterable<string>): Promise<Map<Trip, Calendar>> {
  await feed.load('routes.txt', 'route_id');
  const weekly = await feed.load('calendar.txt', 'service_id');
  const dated = new Set(await feed.load('calendar_dates.txt', 'service_id'));
  for (const id of weekly) dated.delete(id);
  const calendars = new Map<Trip, Calendar>();
  for (const id of tripIds) {
    await report.about([id], async () => {
      const trip = await readTrip(feed, id);
      dated.delete(trip.serviceId);
      trip.row.text('trip_id') || trip.row.missing('trip_id');
      const calendar = await readCalendar(feed, trip);
      if (coverOf(calendar)) return calendars.set(trip, calendar);
      const fault = 'is not in calendar.txt, and calendar_dates.txt only takes dates from it';
      throw trip.row.fault(`service_id ${show(trip.serviceId)} ${fault}`);
    });
  }
  remarkOnStrays(feed, 'calendar_dates.txt with a service_id', dated);
  return calendars;
}

/** The trips that still run. It needs no stop times, so a feed that is out of date or too large is refused quickly. */
async function readLiveTrips(reading: Reading, tripIds: Iterable<string>): Promise<Map<string, LiveTrip>> {
  const { feed, sets, report, extendTo = 0, daysAhead } = reading;
  const calendars = await readCalendars(reading, tripIds);
  const services = [...new Set(calendars.values())];
  const lastDay = services.reduce((last, calendar) => Math.max(last, coverOf(calendar)?.to ?? 0), 0);
  const lastWeek = services.flatMap(({ weeks }) => weeks).reduce((last, { to }) => Math.max(last, to), 0) - 6;
  if (calendars.size > 0 && Math.max(lastDay, extendTo) < sets.today) {
    const mend = `sync a newer feed, or keep its weekly timetable running with --extend-to ${formatDay(sets.today + 90)}`;
    const faults = [`its last date is ${formatDay(lastDay)}, which has passed; ${mend}`, reading.alsoWrong ?? []];
    throw new InputError(faults.flat().map((message) => ({ path: '', message })));
  }
  if (calendars.size > 0 && Math.max(lastDay, extendTo) < sets.today + daysAhead) {
    const last = formatDay(Math.max(lastDay, extendTo));
    feed.remark(`Note: the timetable ends on ${last}. To sell later dates, sync a newer feed, or use --extend-to.`);
  }
  const dates = new Map(
    services.map((calendar) => {
      const weeks = calendar.weeks.map((week) =>
        week.to >= lastWeek ? { ...week, to: Math.max(week.to, extendTo) } : week,
      );
      return [calendar, { days: sets.ofCalendar({ ...calendar, weeks }), week: weeks.at(-1) }];
    }),
  );
  await feed.load('frequencies.txt', 'trip_id');
  const live = new Map<string, LiveTrip>();
  let over = 0;
  for (const [trip, calendar] of calendars) {
    const { days, week } = dates.get(calendar) as Pick<LiveTrip, 'days' | 'week'>;
    if ((days & sets.coming) === 0n) over++;
    else
      await report.about([trip.id], async () =>
        live.set(trip.id, { trip, days, week, starts: await headwayTimes(feed, trip.id) }),
      );
  }
  if (over > 0) feed.remark(`Note: left out, with no date to come: ${counted(over, 'trip')}.`);
  return live;
}

/** Each link saves a run at most. */
function checkRunsADay(live: Iterable<LiveTrip>, links: number, sets: DaySets): void {
  const bySet = new Map<Days, number>();
  for (const { days, starts } of live) bySet.set(days, (bySet.get(days) ?? 0) + Math.max(1, starts.length));
  const byDay = new Map<number, number>();
  for (const [days, runs] of bySet) {
    for (const day of sets.list(days & sets.coming)) byDay.set(day, (byDay.get(day) ?? 0) + runs);
  }
  const [day, runs] = [...byDay].sort((a, b) => b[1] - a[1])[0] ?? [0, 0];
  if (runs - links <= GTFS_LIMITS.runsADay) return;
  const limit = GTFS_LIMITS.runsADay.toLocaleString('en');
  throw new InputError(
    `has ${counted(runs, 'run')} on ${formatDay(day)}, and the limit is ${limit} a day; cut it to fewer lines`,
  );
}

function servedHalts(halts: readonly Halt[]): readonly Halt[] {
  const served = halts.length > ROUTE_LIMITS.stops ? halts.filter((halt) => halt.boards || halt.alights) : halts;
  if (served.length <= ROUTE_LIMITS.stops) return served;
  const mend = 'fareline import-gtfs --skip-stops makes a route of some of them';
  throw new InputError(`it has ${served.length} stops, and the limit for a route is ${ROUTE_LIMITS.stops}; ${mend}`);
}

function keyOf(served: readonly Halt[]): string {
  const last = served.length - 1;
  return JSON.stringify(
    served.map(({ stop, line, boards, alights }, i) => [stop.id, i < last && [line.id, boards], i > 0 && alights]),
  );
}

/** Some feeds have a trip for each date, a year ahead. */
function keepSoonest({ runs }: Pattern, { sets, report }: Reading): void {
  if (runs.length <= TIMETABLE_LIMITS.runs) return;
  const firstDays = new Map(runs.map((run) => [run, sets.list(run.days & sets.coming)[0]]));
  runs.sort((a, b) => Number(firstDays.get(a)) - Number(firstDays.get(b)));
  const late = runs.splice(TIMETABLE_LIMITS.runs);
  const before = formatDay(Number(firstDays.get(late[0])));
  const reason = `its route has more than ${counted(TIMETABLE_LIMITS.runs, 'run')}; sync again before ${before}`;
  for (const trip of new Set(late.flatMap(({ trips }) => trips))) report.skipped.push({ trip, reason });
}

export async function readFeedRuns(reading: Reading): Promise<FeedRuns> {
  const { feed, sets, report, onProgress } = reading;
  // In order of id, so that nothing depends on the order of the file's rows.
  const tripIds = new Set((await feed.load('trips.txt', 'trip_id')).sort());
  const live = await readLiveTrips(reading, tripIds);
  const links = await readLinks(feed, ({ from, to }) => live.has(from) && live.has(to));
  checkRunsADay(live.values(), links.length, sets);
  await feed.load('stops.txt', 'stop_id');
  const strays = new Set<string>();
  await feed.load('stop_times.txt', 'trip_id', (id) => {
    if (!tripIds.has(id) && strays.size < MOST_NAMED) strays.add(id);
    return live.has(id);
  });
  remarkOnStrays(feed, 'stop_times.txt with a trip_id', strays);

  const patterns = new Map<string, Pattern>();
  const places = new Set<Place>();
  const add = async ({ trips, visits, days }: Chain): Promise<void> => {
    if ((days & sets.coming) === 0n) return;
    const { starts, week } = live.get(trips[0]) as LiveTrip;
    if ((starts.at(-1) ?? visits[0].leaves) >= LATEST_START_HOURS * 3600) {
      throw new InputError(
        `it starts ${LATEST_START_HOURS} hours or more after its service date; give it a later date`,
      );
    }
    for (const { place } of visits) places.add(place);
    const halts = haltsOf(feed, visits, (place) => place.station ?? place);
    const served = servedHalts(halts);
    const key = keyOf(served);
    const pattern = patterns.get(key) ?? { halts, served, journeys: allowedJourneys(served), runs: [] };
    patterns.set(key, pattern);
    const minutes = served.map(({ stop }) => stop.minutesAfterStart ?? 0);
    const arrivals = served.map(({ stop }, i) => stop.arrivesAfterStart ?? minutes[i]);
    const name = await tripName(trips[0]);
    for (const start of starts.length > 0 ? starts : [undefined]) {
      pattern.runs.push({
        name: runId(name, start),
        trips,
        start: start ?? halts[0].leaves,
        minutes,
        arrivals,
        days: days & sets.all,
        week,
      });
    }
  };

  const finder = new Places(feed);
  const linked = new Set(links.flatMap(({ from, to }) => [from, to]));
  const joinable = new Map<string, Chain>();
  let done = 0;
  for (const [id, { trip, days, starts }] of live) {
    onProgress(done++ / live.size);
    await report.about([id], async () => {
      const chain = { trips: [id], visits: await readVisits(feed, trip, finder), days };
      if (linked.has(id) && starts.length === 0) return joinable.set(id, chain);
      if (linked.has(id))
        feed.remark(`Note: trip ${show(id)} runs by headway, so it is sold apart from those that it runs on as.`);
      return add(chain);
    });
  }
  for (const chain of joinTrips(joinable, links, report.remark)) await report.about(chain.trips, () => add(chain));
  for (const pattern of patterns.values()) keepSoonest(pattern, reading);
  return { patterns: [...patterns.values()], places };
}
