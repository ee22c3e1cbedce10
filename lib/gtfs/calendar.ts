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

const ADDED = 1;
const REMOVED = 2;

function readWeek(row: Row): Period & { readonly runs: boolean[] } {
  return {
    from: row.day('start_date') ?? row.missing('start_date'),
    to: row.day('end_date') ?? row.missing('end_date'),
    runs: WEEKDAYS.map((column) => row.choice(column, [0, 1]) === 1),
  };
}

/** The dates in the period on which a trip runs, in order. */
export async function serviceDays(feed: Feed, { serviceId, row }: Trip, period: Period): Promise<number[]> {
  const weeks = (await feed.find('calendar.txt', 'service_id', serviceId, GTFS_LIMITS.calendarRows)).map(readWeek);
  const exceptions = new Map<number, boolean>();
  for (const exception of await feed.find('calendar_dates.txt', 'service_id', serviceId)) {
    const type = exception.choice('exception_type', [ADDED, REMOVED]) ?? exception.missing('exception_type');
    exceptions.set(exception.day('date') ?? exception.missing('date'), type === ADDED);
  }
  if (weeks.length === 0 && exceptions.size === 0) {
    throw row.fault(`service_id ${show(serviceId)} is in neither calendar.txt nor calendar_dates.txt`);
  }

  const added = [...exceptions.keys()].filter((day) => exceptions.get(day));
  const ends = [...added, ...weeks.flatMap(({ from, to }) => [from, to])].sort((a, b) => a - b);
  const [first, last] = [ends[0], ends[ends.length - 1]];
  const isWeekly = (day: number): boolean =>
    weeks.some(({ from, to, runs }) => from <= day && day <= to && runs[weekday(day)]);
  const days: number[] = [];
  for (let day = Math.max(period.from, first); day <= Math.min(period.to, last); day++) {
    if (exceptions.get(day) ?? isWeekly(day)) days.push(day);
  }
  if (period.from < first || period.to > last) {
    feed.remark(`Note: the feed covers this trip only from ${formatDay(first)} to ${formatDay(last)}.`);
  }
  return days;
}
