import { InputError, show } from '../common/input-error.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import type { Stop } from '../route/schema.ts';
import { type Call, readCalls } from './calls.ts';
import type { Feed } from './feed.ts';
import { readPlaces } from './places.ts';
import { distances, leavingTimes } from './progress.ts';

/** A call as a route needs it. */
export interface Halt {
  readonly stop: Stop;
  /** Its place among all the trip's calls. */
  readonly index: number;
  readonly zone: string;
  /** How far the trip has come, from 0 at its first call to 1 at its last. */
  readonly along: number;
  readonly boards: boolean;
  readonly alights: boolean;
}

export interface StopChoice {
  /** The only stops to keep, by id. Each entry is an id, or several with commas between. */
  readonly stops?: readonly string[];
  readonly skipStops?: readonly string[];
}

const SERVICE_TYPES = [0, 1, 2, 3];
const NO_SERVICE = 1;
const SUFFIX_ROOM = 5;

/** The feed's stop ids, with `~2` after a stop's second call, since a route's ids must differ. */
function distinctIds(feed: Feed, calls: readonly Call[]): string[] {
  const feedIds = new Set(calls.map((call) => call.stopId));
  const taken = new Set<string>();
  return calls.map(({ stopId }) => {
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

/** Every call of a trip, in travel order. */
export async function readHalts(feed: Feed, tripId: string): Promise<Halt[]> {
  const { calls, start } = await readCalls(feed, tripId);
  const places = await readPlaces(feed, calls);
  const measured = distances(calls, places);
  const times = leavingTimes(feed, calls, measured);
  const along = measured ?? (times[times.length - 1] > start ? times : calls.map((_, i) => i));
  if (!measured) feed.remark("Guessed: distances, from the timetable, since the stops' coordinates don't give them.");
  const ids = distinctIds(feed, calls);
  return calls.map(({ row }, index) => ({
    stop: {
      id: ids[index],
      ...(places[index].name && { name: places[index].name }),
      minutesAfterStart: Math.round(((times[index] - start) / 60) * 100) / 100,
      ...places[index].position,
    },
    index,
    zone: places[index].zone,
    along: (along[index] - along[0]) / (along[along.length - 1] - along[0]),
    boards: row.choice('pickup_type', SERVICE_TYPES) !== NO_SERVICE,
    alights: row.choice('drop_off_type', SERVICE_TYPES) !== NO_SERVICE,
  }));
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
