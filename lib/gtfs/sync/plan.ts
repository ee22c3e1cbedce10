// What a sync would write: an edition of the feed, against what the service has.
import { InputError } from '../../common/input-error.ts';
import { NETWORK_LIMITS } from '../../network/limits.ts';
import { formatDay } from '../../text/clock.ts';
import type { Run, Timetable } from '../../timetables/timetable.ts';
import { file, someOf } from '../lists.ts';
import { isSame, merged } from '../merge.ts';
import type { Edition } from './edition.ts';
import { findHomes, type Home, wasRemoved } from './homes.ts';
import { type KnownRun, knownRuns, type Match, matchRuns } from './match.ts';
import { type GivenRun, type Memory, type OwnRoute, ownRoutes, readRoutes, toSource } from './memory.ts';
import { feedsRun, runIds, withEdits } from './runs.ts';
import type { Service } from './service.ts';
import { withholdDates } from './stand-ins.ts';

/** A route of the feed, or one that it has had, as it is to be. */
export interface RoutePlan extends Pick<Home, 'id' | 'stored' | 'document'> {
  readonly daysAhead: number;
  readonly runs: Run[];
  readonly memory: Memory;
}

export interface Plan {
  readonly routes: readonly RoutePlan[];
  /** Of the feed. */
  readonly counts: { readonly routes: number; readonly runs: number };
  readonly remarks: readonly string[];
}

const MOST_NAMED = 5;

export function timetableOf({ daysAhead, runs, memory }: RoutePlan): Timetable {
  return { daysAhead, runs, source: toSource(memory) };
}

export function changesTimetable(route: RoutePlan): boolean {
  const { daysAhead, runs, source } = route.stored?.timetable.value ?? {};
  return !isSame({ daysAhead, runs, source }, timetableOf(route));
}

/** With the runs that the operator has added, and none of the feed's yet. */
function emptyPlan(home: Home, memory: Omit<Memory, 'runs'>, daysAhead: number): RoutePlan {
  const given = new Set(home.stored?.memory.runs.map(({ run }) => run.id));
  const runs = home.stored?.timetable.value.runs.filter(({ id }) => !given.has(id)) ?? [];
  return {
    id: home.id,
    stored: home.stored,
    document: home.document,
    daysAhead,
    runs,
    memory: { ...memory, runs: [] },
  };
}

/** As they were, so that a timetable differs only if a run does. New ones come last. */
function keepOrder({ stored, runs, memory }: RoutePlan): void {
  const orderIn = (earlier: readonly Run[] = []): ((a: Run, b: Run) => number) => {
    const places = new Map(earlier.map(({ id }, i) => [id, i]));
    return (a, b) => (places.get(a.id) ?? places.size) - (places.get(b.id) ?? places.size);
  };
  runs.sort(orderIn(stored?.timetable.value.runs));
  const order = orderIn(stored?.memory.runs.map(({ run }) => run));
  memory.runs.sort((a, b) => order(a.run, b.run));
}

/** A run that the feed no longer has. If its trip was only skipped for a fault, it stays on sale. */
function placeUnmatched(plan: RoutePlan, { given, current, days }: KnownRun, { sets, faulty }: Edition): void {
  if (given.retiredOn) {
    if (given.retiredOn >= formatDay(sets.today - plan.daysAhead - 1)) plan.memory.runs.push(given);
    if (current) plan.runs.push(current);
  } else if (given.trips.some((trip) => faulty.has(trip))) {
    plan.memory.runs.push(given);
    if (current) plan.runs.push(current);
  } else if ((days & sets.coming) !== 0n) {
    plan.memory.runs.push({ ...given, retiredOn: formatDay(sets.today) });
  } else if (current && (sets.ofRun(current) & sets.coming) !== 0n) {
    // The feed's dates are over, and the operator has added more.
    plan.memory.runs.push(given);
    plan.runs.push(current);
  }
}

export async function makePlan(service: Service, edition: Edition, onProgress: (share: number) => void): Promise<Plan> {
  const { sets } = edition;
  const remarks: string[] = [];
  const clashes = new Map<string, string[]>();
  const clashIn = (subject: string) => (path: string) => file(clashes, subject, path);

  const stored = await readRoutes(service, onProgress);
  const { own, name } = ownRoutes(stored, edition);
  const inTimetables = new Set(stored.flatMap(({ timetable }) => timetable?.value.runs.map(({ id }) => id) ?? []));
  // The id of a retired run may have been given to another since.
  const known = knownRuns(own, sets).filter(
    ({ given, current }) => current || !given.retiredOn || !inTimetables.has(given.run.id),
  );
  const found = matchRuns(edition.routes, known);
  const standIns = await withholdDates(service, edition, found, known);
  const ids = runIds(found, [
    ...inTimetables,
    ...stored.flatMap(({ memory }) => memory?.runs.map(({ run }) => run.id) ?? []),
  ]);
  const homes = await findHomes({ service, stored, own, clashIn, remark: (text) => remarks.push(text) }, found);

  const total = stored.length + [...homes.values()].filter(({ document }) => document && !document.etag).length;
  if (total > Math.max(stored.length, NETWORK_LIMITS.routes)) {
    const [routes, limit] = [total, NETWORK_LIMITS.routes].map((count) => count.toLocaleString('en'));
    throw new InputError(
      `the service would have ${routes} routes, and its limit is ${limit}; delete those that have no runs`,
    );
  }

  const feed = { name, agencies: [...edition.agencies] };
  const plans = new Map<string, RoutePlan>();
  for (const [{ line }, home] of homes) {
    const from = home.stored ?? home.parent;
    const [given, current] = [from?.memory.outline.daysOnSale, from?.timetable.value.daysAhead];
    const daysAhead = merged(given, current, edition.daysAhead, clashIn(`route ${home.id}`), 'daysAhead') as number;
    plans.set(
      home.id,
      emptyPlan(home, { feed, line, outline: { ...home.outline, daysOnSale: edition.daysAhead } }, daysAhead),
    );
  }
  const planOf = (route: OwnRoute): RoutePlan => plans.get(route.id) as RoutePlan;
  for (const route of own) {
    if (plans.has(route.id)) continue;
    const { id, memory, timetable } = route;
    plans.set(
      id,
      emptyPlan({ id, stored: route, outline: memory.outline }, { ...memory, feed }, timetable.value.daysAhead),
    );
  }

  const place = (match: Match): void => {
    const { known, route, run: trip, trips } = match;
    const home = homes.get(route);
    if (known && wasRemoved(match) && home?.stored !== known.route)
      return void planOf(known.route).memory.runs.push(known.given);
    const plan = plans.get((home as Home).id) as RoutePlan;
    const run = feedsRun(ids.get(match) as string, match, sets);
    const given: GivenRun = { run, trips, name: trip.name, standIns: standIns.get(match) };
    plan.memory.runs.push(given);
    if (wasRemoved(match)) return;
    const stopsOf = ({ outline }: Pick<Memory, 'outline'>): string[] => outline.stops.map(({ id }) => id);
    plan.runs.push(
      known
        ? withEdits(run, known, isSame(stopsOf(known.route.memory), stopsOf(route)), clashIn(`run ${run.id}`))
        : run,
    );
  };
  found.forEach(place);
  const matched = new Set(found.map((match) => match.known));
  for (const run of known) if (!matched.has(run)) placeUnmatched(planOf(run.route), run, edition);

  const removed = found.filter(wasRemoved).map((match) => ids.get(match) as string);
  if (removed.length > 0) {
    remarks.push(
      `Note: these runs were taken out of their timetables, and no longer follow the feed: ${someOf(removed, MOST_NAMED)}.`,
    );
  }
  for (const [subject, paths] of clashes) {
    remarks.push(
      `Note: ${subject} keeps what was edited or learned, though the feed has changed it too: ${someOf(paths, MOST_NAMED)}.`,
    );
  }
  for (const [match, departures] of standIns) {
    remarks.push(
      `Note: run ${ids.get(match)} leaves out the dates of ${someOf(departures, MOST_NAMED)}, which are booked and are the same vehicle.`,
    );
  }
  const routes = [...plans.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  routes.forEach(keepOrder);
  return { routes, counts: { routes: homes.size, runs: found.length }, remarks };
}
