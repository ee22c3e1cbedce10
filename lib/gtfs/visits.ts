import { readCalls } from './calls.ts';
import type { Feed } from './feed.ts';
import type { Place, Places } from './places.ts';
import { distances, type Times, timesAt } from './progress.ts';
import type { Line, Trip } from './trip.ts';

/** A call with nothing left blank. */
export interface Visit extends Times {
  readonly place: Place;
  /** On which the vehicle goes on from here. */
  readonly line: Line;
  /** How far the trip has come, from 0 at its first call to 1 at its last. */
  readonly along: number;
  readonly boards: boolean;
  readonly alights: boolean;
}

const SERVICE_TYPES = [0, 1, 2, 3];
const NO_SERVICE = 1;

/** Every call of a trip, in travel order. */
export async function readVisits(feed: Feed, trip: Trip, finder: Places): Promise<Visit[]> {
  const { calls, start } = await readCalls(feed, trip.id);
  const places = await finder.of(calls);
  const measured = distances(feed, calls, places);
  const times = timesAt(feed, calls, measured);
  const along = measured ?? times.map(({ leaves }, i) => (times[times.length - 1].leaves > start ? leaves : i));
  if (!measured) feed.remark("Guessed: distances, from the timetable, since the stops' coordinates don't give them.");
  return calls.map(({ row }, i) => ({
    arrives: times[i].arrives,
    leaves: times[i].leaves,
    place: places[i],
    line: trip.line,
    along: (along[i] - along[0]) / (along[along.length - 1] - along[0]),
    boards: row.choice('pickup_type', SERVICE_TYPES) !== NO_SERVICE,
    alights: row.choice('drop_off_type', SERVICE_TYPES) !== NO_SERVICE,
  }));
}
