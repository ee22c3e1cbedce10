// A matched trip as a timetable's run, with the operator's edits.
import { formatTime, parseTime } from '../../text/clock.ts';
import type { Run } from '../../timetables/timetable.ts';
import { isSame, merged, type OnClash } from '../merge.ts';
import { type DaySets, datesOf } from './days.ts';
import type { KnownRun, Match } from './match.ts';

const RUN_ID_LENGTH = 55;

/** `name`, or the first of `name.2`, `name.3`… that isn't taken. */
export function* idsFor(name: string, length: number): Iterable<string> {
  yield name;
  for (let n = 2; ; n++) yield `${name.slice(0, length - 1 - String(n).length)}.${n}`;
}

/** A known run keeps its id. A new one is named after its trip, if no run anywhere has that id. */
export function runIds(matches: readonly Match[], inUse: Iterable<string>): Map<Match, string> {
  const taken = new Set(inUse);
  const ids = new Map<Match, string>();
  const give = (match: Match, id: string): unknown => ids.set(match, id) && taken.add(id);
  for (const match of matches) if (match.known) give(match, match.known.given.run.id);
  for (const match of matches) if (!ids.has(match) && !taken.has(match.run.name)) give(match, match.run.name);
  for (const match of matches) {
    for (const id of idsFor(match.run.name, RUN_ID_LENGTH)) {
      if (ids.has(match)) break;
      if (!taken.has(id)) give(match, id);
    }
  }
  return ids;
}

/** As the feed has it. Dates that mean the same as before are written as before. */
export function feedsRun(id: string, { run, known, days }: Match, sets: DaySets): Run {
  const isUnchanged = known && ((known.days ^ days) & sets.coming) === 0n;
  return {
    id,
    time: formatTime(run.start).replace(/:00$/, ''),
    ...(isUnchanged ? datesOf(known.given.run) : sets.describe(days, run.week)),
    minutes: [...run.minutes],
    arrivals: [...run.arrivals],
  };
}

function mergedDates(base: string[] = [], current: string[] = [], next: string[] = []): string[] | undefined {
  const [before, now] = [new Set(base), new Set(current)];
  const dates = new Set([
    ...next.filter((date) => now.has(date) || !before.has(date)),
    ...current.filter((date) => !before.has(date)),
  ]);
  return dates.size > 0 ? [...dates].sort() : undefined;
}

/** `next`, with what the operator has changed in the run since it was given. Their stop times can't fit other stops. */
export function withEdits(next: Run, { given, current }: KnownRun, sameStops: boolean, onClash: OnClash): Run {
  const base = given.run;
  if (!current || (sameStops && isSame(base, next))) return current ?? next;
  const { also, except, minutes, arrivals } = base;
  const edited = { ...current, also, except, ...(!sameStops && { minutes, arrivals }) };
  const isAdopted = current.retimed?.every(({ time }) => parseTime(time) === parseTime(next.time));
  if (isAdopted === false && base.time !== next.time) onClash('time');
  // Stop times are kept or replaced together, or a vehicle might leave before it arrives.
  const timesEdited = !isSame([edited.minutes, edited.arrivals], [minutes, arrivals]);
  return {
    ...merged(base, edited, next, onClash),
    ...(timesEdited && { minutes: edited.minutes, arrivals: edited.arrivals }),
    retimed: isAdopted ? undefined : current.retimed,
    also: mergedDates(also, current.also, next.also),
    except: mergedDates(except, current.except, next.except),
  };
}
