import { InputError, show } from '../common/input-error.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import type { Stop } from '../route/schema.ts';
import type { Feed } from './feed.ts';
import type { Place, Site } from './places.ts';
import type { Visit } from './visits.ts';

/** A stay at one stop, as a route needs it. */
export interface Halt extends Visit {
  /** The same for a stop's every call, unlike the id of `stop`. */
  readonly site: Site;
  readonly stop: Stop;
  /** Its place among all the trip's halts. */
  readonly index: number;
}

export interface Journey {
  readonly from: Halt;
  readonly to: Halt;
}

export interface StopChoice {
  /** The only stops to keep, by id. Each entry is an id, or several with commas between. */
  readonly stops?: readonly string[];
  readonly skipStops?: readonly string[];
}

const SUFFIX_ROOM = 5;

/** The feed's stop ids, with `~2` after a stop's second call, since a route's ids must differ. */
function distinctIds(feed: Feed, stopIds: readonly string[]): string[] {
  const feedIds = new Set(stopIds);
  const taken = new Set<string>();
  return stopIds.map((stopId) => {
    let id = stopId;
    const isFree = (): boolean =>
      id.length <= ROUTE_LIMITS.textLength && !taken.has(id) && (id === stopId || !feedIds.has(id));
    for (let n = 2; !isFree(); n++) id = `${stopId.slice(0, ROUTE_LIMITS.textLength - SUFFIX_ROOM)}~${n}`;
    if (id !== stopId) {
      const reason = stopId.length > ROUTE_LIMITS.textLength ? 'is too long an id' : 'is called at again';
      feed.remark(`Note: stop ${show(stopId)} ${reason}, and is ${show(id)} there.`);
    }
    taken.add(id);
    return id;
  });
}

/** Calls in a row at one site are one halt: some feeds give arrival and departure a row each. */
export function haltsOf(feed: Feed, visits: readonly Visit[], siteOf = (place: Place): Site => place): Halt[] {
  const stays: Visit[] = [];
  for (const visit of visits) {
    const last = stays.at(-1);
    if (!last || siteOf(last.place).id !== siteOf(visit.place).id) {
      stays.push(visit);
      continue;
    }
    const [boards, alights] = [last.boards || visit.boards, last.alights || visit.alights];
    stays[stays.length - 1] = { ...last, leaves: visit.leaves, line: visit.line, boards, alights };
  }
  const ids = distinctIds(
    feed,
    stays.map(({ place }) => siteOf(place).id),
  );
  // Five decimals give the feed's seconds back to the millisecond.
  const minutes = (time: number): number => Number((Math.max(0, time - stays[0].leaves) / 60).toFixed(5));
  return stays.map((stay, index) => {
    const site = siteOf(stay.place);
    const [leaves, arrives] = [minutes(stay.leaves), minutes(stay.arrives)];
    const stop = {
      id: ids[index],
      ...(site.name && { name: site.name }),
      minutesAfterStart: leaves,
      ...(arrives < leaves && { arrivesAfterStart: arrives }),
      ...site.position,
    };
    return { ...stay, site, stop, index };
  });
}

/** Where the boarding rules allow one. Nobody is sold a ride from a stop round to itself. */
export function allowedJourneys(halts: readonly Halt[]): Journey[] {
  return halts.flatMap((from, i) =>
    halts.slice(i + 1).flatMap((to) => (from.boards && to.alights && from.site.id !== to.site.id ? { from, to } : [])),
  );
}

function namedIds(option: string, entries: readonly string[], halts: readonly Halt[]): Set<string> {
  const known = new Set(halts.map((halt) => halt.stop.id));
  const ids = entries.flatMap((entry) => (known.has(entry) ? entry : entry.split(',').map((id) => id.trim())));
  const unknown = ids.find((id) => !known.has(id));
  if (unknown === undefined) return new Set(ids);
  throw new InputError(`${option} names ${show(unknown)}, but the trip's stops are ${[...known].join(',')}`);
}

/** The halts that become the route's stops. */
export function chooseHalts(feed: Feed, halts: readonly Halt[], { stops, skipStops = [] }: StopChoice): Halt[] {
  const only = stops && namedIds('--stops', stops, halts);
  const skipped = namedIds('--skip-stops', skipStops, halts);
  const chosen = halts.filter(({ stop }) => (only?.has(stop.id) ?? true) && !skipped.has(stop.id));
  if (chosen.length <= ROUTE_LIMITS.stops) return chosen;

  const served = chosen.filter((halt) => halt.boards || halt.alights);
  if (served.length > ROUTE_LIMITS.stops) {
    throw new InputError(
      `the trip has ${served.length} stops, and the limit for a route is ${ROUTE_LIMITS.stops}. ` +
        `Name those to sell with --stops, or at least ${served.length - ROUTE_LIMITS.stops} to leave out with ` +
        `--skip-stops, from: ${served.map((halt) => halt.stop.id).join(',')}`,
    );
  }
  feed.remark(`Note: to stay within ${ROUTE_LIMITS.stops} stops, those where nobody boards or alights are left out.`);
  return served;
}
