// Small synthetic feeds for a sync, written trip by trip.
import { Feed } from '../../../lib/gtfs/feed.ts';
import { readEdition } from '../../../lib/gtfs/sync/edition.ts';
import { calendar, csv, filesWith, stops, stopTimes } from '../feeds.ts';

/** A Tuesday, at 01:00 in Warsaw. */
export const NOW = Date.parse('2030-01-01T00:00:00Z');

/** A tenth of a degree along a meridian, on a sphere of the Earth's mean radius. */
export const TENTH_KM = (6371.0088 * Math.PI) / 1800;

/** Each trip is `[line/]id[@service] stop time stop time…`, and a stop may end in `!pickup_type,drop_off_type`. */
export function feedOf(trips, more = {}) {
  const parsed = trips.map((trip) => {
    const [head, ...calls] = trip.split(' ');
    const [, line = 'R', id, service = 'daily'] = /^(?:(\w+)\/)?([^@]+)(?:@(\w+))?$/.exec(head);
    return { line, id, service, calls };
  });
  const rows = parsed.flatMap(({ id, calls }) =>
    calls.flatMap((call, i) => {
      const [stop, rules = ''] = call.split('!');
      return i % 2 ? [] : `${id},${calls[i + 1]},${calls[i + 1]},${stop},${i},${rules}`;
    }),
  );
  return filesWith({
    'routes.txt': csv('route_id,route_short_name', 'R,7', 'Q,8'),
    'trips.txt': csv(
      'route_id,service_id,trip_id',
      ...parsed.map(({ line, service, id }) => `${line},${service},${id}`),
    ),
    'stops.txt': stops(
      'A,Łąka,50.0,20,1',
      'B,Brzeg,50.1,20,1',
      'C,"Most, Stary",50.2,20,2',
      'D,Dwór,50.4,20,3',
      'E,East,50.1,20.5',
    ),
    'stop_times.txt': stopTimes(...rows),
    'calendar.txt': calendar(
      'daily,1,1,1,1,1,1,1,20290101,20301231',
      'weekdays,1,1,1,1,1,0,0,20290101,20301231',
      'weekends,0,0,0,0,0,1,1,20290101,20301231',
      'over,1,1,1,1,1,1,1,20290101,20291130',
    ),
    ...more,
  });
}

export function editionOf(files, { table, ...request } = {}) {
  const feed = new Feed(
    Object.entries(files).map(([path, bytes]) => ({ path, size: bytes.length, bytes: () => [bytes] })),
    {},
  );
  const fares =
    table === undefined ? undefined : { name: 'fares.csv', bytes: Buffer.from(table), decimal: request.decimal };
  return readEdition(feed, { seats: 3, days: 6, farePerKm: 1, currency: 'EUR', now: NOW, fares, ...request });
}
