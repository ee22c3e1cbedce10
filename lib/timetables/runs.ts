// On which service dates a run starts, and when. Dates are days since 1970.

import { localIso, localTime, serviceStart, WEEKDAYS } from '../route/local-time.ts';
import type { Route } from '../route/schema.ts';
import { timesOfRoute, timesWith } from '../route/stop-times.ts';
import type { Course } from '../sales/departures/stamp.ts';
import { dayOf, formatDay, parseDay, parseTime, weekday } from '../text/clock.ts';
import type { Run } from './timetable.ts';

/** A run starts before 100:00, so at most so many days after its service date. */
export const LATEST_START_DAYS = 4;

/** Both included. */
export interface DayRange {
  readonly first: number;
  readonly last: number;
}

export const daysIn = ({ first, last }: DayRange): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

export const todayIn = (timeZone: string, now: number): number => dayOf(localTime(timeZone, now).date);

export const departureId = (run: string, day: number): string => `${run}-${formatDay(day).replaceAll('-', '')}`;

/** Undefined if no run could have a departure of this id. */
export function runAndDay(departure: string): { run: string; day: number } | undefined {
  const [, run, date = ''] = /^(.+)-(\d{8})$/.exec(departure) ?? [];
  const day = parseDay(date);
  return day === undefined ? undefined : { run, day };
}

export function runsOn({ weekdays, from, to, also, except }: Run): (day: number) => boolean {
  const [added, removed] = [new Set(also?.map(dayOf)), new Set(except?.map(dayOf))];
  const [first, last] = [from ? dayOf(from) : -Infinity, to ? dayOf(to) : Infinity];
  const week = WEEKDAYS.map((name) => weekdays?.includes(name) ?? true);
  return (day) => !removed.has(day) && (added.has(day) || (first <= day && day <= last && week[weekday(day)]));
}

export const timeOn = ({ time, retimed }: Run, day: number): string =>
  retimed?.findLast(({ from }) => dayOf(from) <= day)?.time ?? time;

/** What a run gives its departure of each date, if it has one. */
export function coursesOf(run: Run, { id, route }: { id: string; route: Route }): (day: number) => Course | undefined {
  const [starts, times] = [runsOn(run), timesWith(run, timesOfRoute(route))];
  const demand = run.demandFactor === undefined ? {} : { demandFactor: run.demandFactor };
  return (day) => {
    if (!starts(day)) return undefined;
    const start = serviceStart(route.timeZone, day) + 1000 * Number(parseTime(timeOn(run, day)));
    return { route: id, departsAt: localIso(route.timeZone, start), ...times, ...demand };
  };
}
