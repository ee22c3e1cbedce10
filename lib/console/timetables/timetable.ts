import type { Run, Timetable } from '../../timetables/timetable.ts';
import { call, getTagged, noneIfMissing, path, type Tagged } from '../api.ts';

export type StoredTimetable = Tagged<
  Timetable & { readonly status: 'applying' | 'ready' | 'failed'; readonly error?: string }
>;

export const DEFAULT_DAYS_AHEAD = 60;

export const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 700));

export const fetchTimetable = (route: string): Promise<StoredTimetable | null> =>
  getTagged<StoredTimetable>(path`/routes/${route}/timetable`).catch(noneIfMissing);

/** A timetable is replaced whole, so a change starts from it as it is now, and on condition that it still is. */
export async function changeTimetable(
  route: string,
  change: (current: Timetable) => Partial<Timetable>,
): Promise<void> {
  const stored = await fetchTimetable(route);
  const current = { daysAhead: stored?.daysAhead ?? DEFAULT_DAYS_AHEAD, runs: stored?.runs ?? [] };
  const headers: Record<string, string> = stored ? { 'if-match': stored.etag } : { 'if-none-match': '*' };
  await call('PUT', path`/routes/${route}/timetable`, { body: { ...current, ...change(current) }, headers });
}

/** A run with an id that none of `others` has. */
export function newRun(route: string, run: Omit<Run, 'id'>, others: readonly Run[] = []): Run {
  const stem = `${route.slice(0, 46)}-${run.time.replace(':', '')}`;
  let id = stem;
  for (let twin = 2; others.some((other) => other.id === id); twin++) id = `${stem}-${twin}`;
  return { id, ...run };
}

/** As HH:MM, on that date. */
export const timeOn = ({ time, retimed }: Run, date: string): string =>
  (retimed?.findLast(({ from }) => from <= date)?.time ?? time).replace(/^\d:/, '0$&').slice(0, 5);
