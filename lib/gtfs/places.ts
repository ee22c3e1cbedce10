import { show } from '../common/input-error.ts';
import type { Position } from '../route/distance.ts';
import type { Call } from './calls.ts';
import type { Feed } from './feed.ts';
import type { Row } from './row.ts';

/** What stops.txt says of a stop. */
export interface Place {
  readonly name: string;
  readonly zone: string;
  readonly position: Position | undefined;
}

async function findStops(feed: Feed, ids: readonly string[]): Promise<Map<string, Row>> {
  const wanted = new Set(ids.filter((id) => id !== ''));
  const found = new Map<string, Row>();
  if (wanted.size === 0) return found;
  await feed.scan('stops.txt', (row) => {
    if (wanted.delete(row.raw('stop_id'))) found.set(row.raw('stop_id'), row);
  });
  return found;
}

function positionOf(stop: Row | undefined): Position | undefined {
  const [lat, lon] = [stop?.number('stop_lat', -90, 90), stop?.number('stop_lon', -180, 180)];
  // Exporters write 0, 0 for a stop that nobody has put on the map.
  return lat === undefined || lon === undefined || (lat === 0 && lon === 0) ? undefined : { lat, lon };
}

/** The place of each call. A platform takes from its station whatever it lacks. */
export async function readPlaces(feed: Feed, calls: readonly Call[]): Promise<Place[]> {
  const stopIds = calls.map((call) => call.stopId);
  const stops = await findStops(feed, stopIds);
  const stationIds = [...stops.values()].map((stop) => stop.raw('parent_station'));
  const stations = await findStops(feed, stationIds);
  return calls.map(({ stopId, row }) => {
    const stop = stops.get(stopId);
    if (!stop) throw row.fault(`stop_id ${show(stopId)} is not in stops.txt`);
    const station = stations.get(stop.raw('parent_station'));
    return {
      name: stop.name('stop_name') || (station?.name('stop_name') ?? ''),
      zone: stop.zone('zone_id') || (station?.zone('zone_id') ?? ''),
      position: positionOf(stop) ?? positionOf(station),
    };
  });
}
