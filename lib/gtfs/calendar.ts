import { show } from '../common/input-error.ts';
import { formatDay, weekday } from '../text/clock.ts';
import { type Feed, WEEKDAYS } from './feed.ts';
import { GTFS_LIMITS } from './limits.ts';
import type { Row } from './row.ts';
import type { Trip } from './trip.ts';

/** Service dates as days since 1970, both included. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

export interface Week extends Period {
  /** From Monday on. */
  readonly runs: readonly boolean[];
}

/** The dates of one service. */
export interface Calendar {
  readonly weeks: readonly Week[];
  /** Whether it runs, on the dates where that is said outright. */
  readonly exceptions: ReadonlyMap<number, boolean>;
}

const ADDED = 1;
const REMOVED = 2;

function readWeek(row: Row): Week {
  return {
    from: row.day('start_date') ?? row.missing('start_date'),
    to: row.day('end_date') ?? row.missing('end_date'),
    runs: WEEKDAYS.map((column) => row.choice(column, [0, 1]) === 1),
  };
}

async function readService(feed: Feed, serviceId: string): Promise<Calendar> {
  const weeks = (await feed.find('calendar.txt', 'service_id', serviceId, GTFS_LIMITS.calendarRows)).map(readWeek);
  const exceptions = new Map<number, boolean>();
  for (const exception of await feed.find('calendar_dates.txt', 'service_id', serviceId)) {
    const type = exception.choice('exception_type', [ADDED, REMOVED]) ?? exception.missing('exception_type');
    exceptions.set(exception.day('date') ?? exception.missing('date'), type === ADDED);
  }
  return { weeks, exceptions };
}

export async function readCalendar(feed: Feed, { serviceId, row }: Trip): Promise<Calendar> {
  const calendar = await feed.once(readService, serviceId);
  if (calendar.weeks.length > 0 || calendar.exceptions.size > 0) return calendar;
  throw row.fault(`service_id ${show(serviceId)} is in neither calendar.txt nor calendar_dates.txt`);
}

export function runsOn({ weeks, exceptions }: Calendar, day: number): boolean {
  return exceptions.get(day) ?? weeks.some(({ from, to, runs }) => from <= day && day <= to && runs[weekday(day)]);
}

/** From the first date that a calendar speaks for to the last. Undefined if it only takes dates away. */
export function coverOf({ weeks, exceptions }: Calendar): Period | undefined {
  const added = [...exceptions.keys()].filter((day) => exceptions.get(day));
  const ends = [...added, ...weeks.flatMap(({ from, to }) => [from, to])].sort((a, b) => a - b);
  return ends.length > 0 ? { from: ends[0], to: ends[ends.length - 1] } : undefined;
}

/** The dates in the period on which a trip runs, in order. */
export async function serviceDays(feed: Feed, trip: Trip, period: Period): Promise<number[]> {
  const calendar = await readCalendar(feed, trip);
  const cover = coverOf(calendar);
  if (!cover) return [];
  const days: number[] = [];
  for (let day = Math.max(period.from, cover.from); day <= Math.min(period.to, cover.to); day++) {
    if (runsOn(calendar, day)) days.push(day);
  }
  if (period.from < cover.from || period.to > cover.to) {
    feed.remark(`Note: the feed covers this trip only from ${formatDay(cover.from)} to ${formatDay(cover.to)}.`);
  }
  return days;
}
