import { show } from '../common/input-error.ts';
import type { Position } from '../route/distance.ts';
import type { Call } from './calls.ts';
import type { Feed } from './feed.ts';
import type { Row } from './row.ts';

/** A stop or a station. */
export interface Site {
  readonly id: string;
  readonly name: string;
  readonly position: Position | undefined;
}

/** What stops.txt says of a stop. */
export interface Place extends Site {
  /** Its own: GTFS ignores a station's. */
  readonly zone: string;
  readonly station: Site | undefined;
}

function positionOf(stop: Row | undefined): Position | undefined {
  const [lat, lon] = [stop?.number('stop_lat', -90, 90), stop?.number('stop_lon', -180, 180)];
  // Exporters write 0, 0 for a stop that nobody has put on the map.
  return lat === undefined || lon === undefined || (lat === 0 && lon === 0) ? undefined : { lat, lon };
}

/** A platform and its station each take from the other whatever they lack. */
function siteOf(own: Row, other: Row | undefined): Site {
  return {
    id: own.raw('stop_id'),
    name: own.name('stop_name') || (other?.name('stop_name') ?? ''),
    position: positionOf(own) ?? positionOf(other),
  };
}

/** Finds the places of calls, and remembers them. */
export class Places {
  private readonly known = new Map<string, Place>();

  constructor(private readonly feed: Feed) {}

  async of(calls: readonly Call[]): Promise<Place[]> {
    const unknown = calls.flatMap(({ stopId }) => (this.known.has(stopId) ? [] : stopId));
    const stops = await this.feed.findEach('stops.txt', 'stop_id', unknown);
    const stationIds = [...stops.values()].flatMap((stop) => stop.raw('parent_station') || []);
    const stations = await this.feed.findEach('stops.txt', 'stop_id', stationIds);
    for (const [id, stop] of stops) {
      const station = stations.get(stop.raw('parent_station'));
      this.known.set(id, {
        ...siteOf(stop, station),
        zone: stop.zone('zone_id'),
        station: station && siteOf(station, stop),
      });
    }
    return calls.map(({ stopId, row }) => {
      const place = this.known.get(stopId);
      if (!place) throw row.fault(`stop_id ${show(stopId)} is not in stops.txt`);
      return place;
    });
  }
}
