// Where an operator's request meets a departure that a timetable made, or would make.
import { isDeepStrictEqual } from 'node:util';
import { timesOfRoute } from '../route/stop-times.ts';
import type { SettingsPatch } from '../sales/departures/settings.ts';
import { runAndDay } from './runs.ts';
import type { TimetableServices } from './services.ts';
import { orLater, wake } from './work.ts';

/**
 * A timetable writes stop times onto its departures, which the operator never set and so doesn't think of. This gives
 * the patch with the times that go with its `route` or its `minutes`.
 */
export async function withStopTimes(
  services: TimetableServices,
  id: string,
  patch: SettingsPatch,
): Promise<SettingsPatch> {
  const { route, minutes, arrivals } = patch;
  if (arrivals !== undefined || (route === undefined && minutes === undefined)) return patch;
  const { settings, timetable } = (await services.departures.get(id)) ?? {};
  const given = timetable?.given;
  if (!settings || !given?.minutes || !given.arrivals) return patch;
  const times = { minutes: given.minutes, arrivals: given.arrivals };
  const isSameRoute = (route ?? settings.route) === settings.route;

  if (minutes !== undefined) {
    const { minutes: left = times.minutes, arrivals: came = left } = settings;
    const waits = times.minutes.map((leaves, i) => leaves - times.arrivals[i]);
    if (!minutes || !isSameRoute || minutes.length !== waits.length) return { ...patch, arrivals: null };
    const keepingWaits = (leaving: readonly number[]): number[] =>
      leaving.map((leaves, i) => Math.max(leaving[i - 1] ?? 0, leaves - waits[i]));
    const areOwn = ![times.arrivals, keepingWaits(left)].some((each) => isDeepStrictEqual(each, came));
    return areOwn ? patch : { ...patch, arrivals: keepingWaits(minutes) };
  }

  if (isSameRoute || !isDeepStrictEqual([settings.minutes, settings.arrivals], [times.minutes, times.arrivals]))
    return patch;
  const said = (await services.timetables.disputes.of([id])).get(id)?.said;
  if (said?.route === route) return { ...patch, minutes: said?.minutes, arrivals: said?.arrivals };
  const old = await services.catalogue.find(settings.route);
  return old && isDeepStrictEqual(timesOfRoute(old.route), times) ? { ...patch, minutes: null, arrivals: null } : patch;
}

/** A departure that was just made with the id of a run's is a conflict, which only that run's job can find. */
export async function noteMadeByHand(services: TimetableServices, id: string): Promise<void> {
  const run = runAndDay(id)?.run;
  if (run === undefined) return;
  const tell = async (): Promise<void> => {
    const route = (await services.timetables.claims.read(run))?.routes.at(-1);
    if (route !== undefined) await wake(services, route, [run]);
  };
  await orLater(services, run, tell());
}
