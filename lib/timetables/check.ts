// What a timetable must meet beyond its schema.
import { InputError, type Issue, show } from '../common/input-error.ts';
import type { Route } from '../route/schema.ts';
import { timeIssues } from '../sales/departures/settings.ts';
import { TIMETABLE_LIMITS } from './limits.ts';
import { daysIn, runsOn } from './runs.ts';
import type { TimetableServices } from './services.ts';
import type { Run, Timetable } from './timetable.ts';

/** The busiest period is looked for among those that begin within so many days. */
const FORESEEN_DAYS = 400;
const SIZES = 'all';

const count = (value: number): string => value.toLocaleString('en');

function* runIssues(route: Route, run: Run): Iterable<Issue> {
  const { from, to, retimed = [] } = run;
  if (from && to && to < from) yield { path: 'to', message: `is ${to}, before the first date, ${from}` };
  for (const [i, { from }] of retimed.entries()) {
    if (i > 0 && from <= retimed[i - 1].from) {
      yield { path: `retimed[${i}].from`, message: `is ${from}; it must be later than ${retimed[i - 1].from}` };
    }
  }
  yield* timeIssues(route, run);
}

export function checkRuns(route: Route, runs: readonly Run[]): void {
  const places = new Map<string, number>();
  const issues = runs.flatMap((run, i) => {
    const first = places.get(run.id) ?? i;
    places.set(run.id, first);
    const repeated = first < i ? [{ path: 'id', message: `${show(run.id)} is already the id of runs[${first}]` }] : [];
    return [...repeated, ...runIssues(route, run)].map(({ path, message }) => ({
      path: `runs[${i}].${path}`,
      message,
    }));
  });
  if (issues.length > 0) throw new InputError(issues);
}

/** The most departures that it has on sale at once. */
export function sizeOf({ daysAhead, runs }: Timetable, today: number): number {
  const calendars = runs.map(runsOn);
  const byDay = daysIn({ first: today, last: today + daysAhead + FORESEEN_DAYS }).map((day) =>
    calendars.reduce((sum, starts) => sum + Number(starts(day)), 0),
  );
  let [onSale, most] = [0, 0];
  for (const [i, departures] of byDay.entries()) {
    onSale += departures - (byDay[i - daysAhead - 1] ?? 0);
    most = Math.max(most, onSale);
  }
  return most;
}

function tooMany(what: string, departures: number, limit: number): InputError {
  const message = `${what} would have ${count(departures)} departures on sale, and the limit is ${count(limit)}`;
  return new InputError([{ path: 'daysAhead', message: `${message}; sell fewer days ahead, or fewer runs` }]);
}

/** Counts a timetable of this size toward the limit of all, in place of its earlier one. Less is always allowed. */
export async function reserve({ timetables }: TimetableServices, route: string, size: number): Promise<void> {
  await timetables.sizes.replace(SIZES, async (stored) => {
    const sizes = new Map(stored?.sizes);
    const before = sizes.get(route) ?? 0;
    if (size === before) return undefined;
    const total = [...sizes.set(route, size).values()].reduce((sum, own) => sum + own);
    const { departures, allDepartures } = TIMETABLE_LIMITS;
    if (size > before && size > departures) throw tooMany('this timetable', size, departures);
    if (size > before && total > allDepartures) throw tooMany('all timetables together', total, allDepartures);
    return { record: { id: SIZES, sizes: [...sizes].filter(([, own]) => own > 0) } };
  });
}
