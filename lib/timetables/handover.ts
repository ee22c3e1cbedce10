// A route's stops can't change while it has departures to come, so a line that gains a stop goes over to a new route.
// Each call does the next part that is still to do, and both routes sell rightly in between.

import type { StoredRoute } from '../catalogue/catalogue.ts';
import { hasShape, shapeOf, statusOf } from '../catalogue/record.ts';
import { noSuchRoute } from '../catalogue/records.ts';
import { mapAtOnce } from '../common/batches.ts';
import { InputError, show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import { validate } from '../common/validate.ts';
import { type Rule, ruleSchema } from '../network/rules.ts';
import { parseRoute } from '../route/parse.ts';
import type { Route } from '../route/schema.ts';
import { type StopTimes, timesOfRoute, timesWith } from '../route/stop-times.ts';
import { patchDeparture } from '../sales/departures/edit.ts';
import { editTimetable, findTimetable } from './edit.ts';
import type { TimetableServices } from './services.ts';
import { timetableSchema } from './timetable.ts';
import { wake } from './work.ts';

/** Departures that one call moves. */
const PAGE = 25;
const AT_ONCE = 5;

export interface HandoverRequest {
  readonly to: string;
  /** Uploaded as `to`, unless that exists. */
  readonly route?: unknown;
  readonly cursor?: string;
}

export interface Handover {
  readonly status: 'solving' | 'moving' | 'done';
  /** By this call, besides those that the timetable has moved. */
  readonly moved: readonly string[];
  readonly left: readonly { readonly departure: string; readonly reason: string }[];
  readonly next?: string;
}

/** Own stop times on the new route: as much ahead of or behind its times as they were of the old one's. */
export function shiftedTimes(
  own: Partial<StopTimes>,
  from: Route,
  to: Route,
): { minutes?: number[]; arrivals?: number[] } {
  if (!own.minutes && !own.arrivals) return {};
  const [usual, next] = [timesOfRoute(from), timesOfRoute(to)];
  const times = timesWith(own, usual);
  const places = to.stops.map(({ id }) => from.stops.findIndex((stop) => stop.id === id));
  let delay = 0;
  const calls = places.map((was, i) => {
    const arrives = next.arrivals[i] + (was < 0 ? delay : times.arrivals[was] - usual.arrivals[was]);
    if (was >= 0) delay = times.minutes[was] - usual.minutes[was];
    return { arrives, leaves: next.minutes[i] + delay };
  });
  // A fast run gets to a new stop sooner, rather than to the next one later.
  for (let i = calls.length - 2; i >= 0; i--) {
    if (places[i] >= 0) continue;
    const leaves = Math.min(calls[i].leaves, calls[i + 1].arrives);
    calls[i] = { leaves, arrives: Math.min(calls[i].arrives, leaves) };
  }
  for (const [i, call] of calls.entries()) {
    call.arrives = Math.max(call.arrives, calls[i - 1]?.leaves ?? 0);
    call.leaves = Math.max(call.leaves, call.arrives);
  }
  return { minutes: calls.map(({ leaves }) => leaves), arrivals: calls.map(({ arrives }) => arrives) };
}

function checkSuccessor(from: Route, to: Route, path: string): void {
  const refuse = (message: string): InputError => new InputError([{ path, message }]);
  if (to.currency !== from.currency) throw refuse(`is sold in ${to.currency}, not in ${from.currency}`);
  if (to.timeZone !== from.timeZone) throw refuse(`has the time zone ${to.timeZone}, not ${from.timeZone}`);
  const { stopIds } = shapeOf(from);
  const shared = to.stops.map(({ id }) => stopIds.indexOf(id)).filter((place) => place >= 0);
  if (shared.length < 2 || shared.some((place, i) => place < shared[i - 1])) {
    throw refuse('must keep at least two of the stops, with their ids and in their order');
  }
}

async function successorOf(
  { catalogue }: TimetableServices,
  old: StoredRoute,
  { to, route }: HandoverRequest,
  actor: string,
): Promise<StoredRoute> {
  if (to === old.id) throw new InputError([{ path: 'to', message: 'is the same route; give the new one another id' }]);
  const [given, stored] = [route === undefined ? undefined : parseRoute(route), await catalogue.find(to)];
  if (stored && given && !hasShape(stored.route, shapeOf(given))) {
    throw new Refusal(
      'route-in-use',
      `there is already a route ${show(to)}, with other stops or seats; choose another id`,
    );
  }
  const document = stored?.route ?? given;
  if (!document) throw noSuchRoute(to);
  checkSuccessor(old.route, document, stored ? 'to' : 'route');
  if (stored) return stored;
  await catalogue.publish(to, document, { author: 'operator', actor, precondition: { ifNoneMatch: '*' } });
  return catalogue.get(to);
}

/** A rule that names the old route comes to name both. */
async function extendRules({ network: { ruleBook } }: TimetableServices, from: string, to: string, actor: string) {
  const lacking = ({ routes = [] }: Rule): boolean => routes.includes(from) && !routes.includes(to);
  for (const { id } of (await ruleBook.current()).all.filter(lacking)) {
    const { rule, tag } = await ruleBook.get(id);
    if (!lacking(rule)) continue;
    const extended = validate(ruleSchema, { ...rule, routes: rule.routes?.concat(to) });
    await ruleBook.put(id, extended, { actor, precondition: { ifMatch: [tag] } });
  }
}

/** True once the new route's timetable has the runs, and has moved what it may. */
async function moveRuns(services: TimetableServices, old: StoredRoute, next: StoredRoute, actor: string) {
  const { daysAhead = 0, runs = [] } = (await findTimetable(services, old.id))?.timetable ?? {};
  if (runs.length > 0) {
    const moving = runs.map((run) => ({ ...run, ...shiftedTimes(run, old.route, next.route) }));
    const ids = new Set(runs.map(({ id }) => id));
    await editTimetable(services, next.id, { actor }, (current) =>
      validate(timetableSchema, {
        ...current,
        daysAhead: Math.max(daysAhead, current?.daysAhead ?? 0),
        runs: [...(current?.runs.filter(({ id }) => !ids.has(id)) ?? []), ...moving],
      }),
    );
    return false;
  }
  const { work, error } = (await findTimetable(services, next.id))?.record ?? {};
  if (error === undefined) return !work;
  await wake(services, next.id);
  throw new Refusal('unavailable', `the timetable of route ${show(next.id)} has failed: ${error}`);
}

export async function handOver(
  services: TimetableServices,
  id: string,
  request: HandoverRequest,
  actor: string,
): Promise<Handover> {
  const old = await services.catalogue.get(id);
  const next = await successorOf(services, old, request, actor);
  const status = statusOf(next);
  if (status === 'failed') throw new InputError([{ path: 'to', message: `could not be solved: ${next.error}` }]);
  // No departure may go where it can't be priced yet.
  if (status === 'solving') return { status, moved: [], left: [] };
  await extendRules(services, id, next.id, actor);
  if (!(await moveRuns(services, old, next, actor)))
    return { status: 'moving', moved: [], left: [], next: request.cursor };

  const page = await services.departures.list({
    route: id,
    after: services.now(),
    cursor: request.cursor,
    limit: PAGE,
  });
  const running = page.items.filter(({ cancellation }) => !cancellation);
  const reasons = await mapAtOnce(running, AT_ONCE, async ({ id, settings, shape, edition }) => {
    const times = hasShape(old.route, shape) ? shiftedTimes(settings, old.route, next.route) : {};
    try {
      await patchDeparture(services, id, { route: next.id, ...times }, { actor, precondition: { ifMatch: [edition] } });
      return undefined;
    } catch (error) {
      if (error instanceof InputError || (error instanceof Refusal && error.code !== 'unavailable'))
        return error.message;
      throw error;
    }
  });
  return {
    status: page.next ? 'moving' : 'done',
    moved: running.flatMap(({ id }, i) => (reasons[i] === undefined ? id : [])),
    left: running.flatMap(({ id }, i) => (reasons[i] === undefined ? [] : { departure: id, reason: reasons[i] })),
    next: page.next,
  };
}
