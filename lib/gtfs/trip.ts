import { InputError, show } from '../common/input-error.ts';
import { isTimeZone } from '../route/schema.ts';
import type { Feed } from './feed.ts';
import type { Row } from './row.ts';

/** What GTFS calls a route. */
export interface Line {
  readonly id: string;
  /** Empty where the feed has one agency, or doesn't say which runs the line. */
  readonly agencyId: string;
  readonly timeZone: string;
  /** In routes.txt. */
  readonly row: Row | undefined;
}

export interface Trip {
  readonly id: string;
  readonly line: Line;
  readonly serviceId: string;
  /** In trips.txt. */
  readonly row: Row;
}

/** As passengers know it. Empty if the feed doesn't say. */
export function lineName({ row }: Line): string {
  return row ? row.name('route_short_name') || row.name('route_long_name') : '';
}

async function findTrip(feed: Feed, id: string): Promise<Row> {
  const [row, ...twins] = await feed.find('trips.txt', 'trip_id', id);
  if (!row) {
    const message = `has no trip ${show(id)}; import-gtfs without --trip lists them`;
    throw new InputError([{ path: 'trips.txt', message }]);
  }
  const other = twins.find((twin) => ['route_id', 'service_id'].some((key) => twin.raw(key) !== row.raw(key)));
  if (other) throw other.fault(`trip_id ${show(id)} is already on line ${row.line}, with another route or service`);
  return row;
}

export async function findAgency(feed: Feed, id = ''): Promise<{ timeZone: string; isAlone: boolean }> {
  let agency: Row | undefined;
  let count = 0;
  await feed.scan('agency.txt', (row) => {
    // GTFS gives all agencies one time zone, so any will do for a route that names none.
    if (count++ === 0 || (id !== '' && row.raw('agency_id') === id)) agency = row;
  });
  if (!agency) throw new InputError([{ path: 'agency.txt', message: 'has no agency, so the time zone is unknown' }]);
  const timeZone = agency.raw('agency_timezone');
  if (!isTimeZone(timeZone)) throw agency.wrong('agency_timezone', 'an IANA time zone, such as "Europe/Warsaw"');
  return { timeZone, isAlone: count === 1 };
}

async function readLine(feed: Feed, id: string): Promise<Line> {
  const row = (await feed.find('routes.txt', 'route_id', id)).at(0);
  if (!row) feed.remark(`Note: routes.txt lacks the trip's route, ${show(id)}.`);
  const agencyId = row?.raw('agency_id') ?? '';
  const { timeZone, isAlone } = await feed.once(findAgency, agencyId);
  return { id, agencyId: isAlone ? '' : agencyId, timeZone, row };
}

export async function readTrip(feed: Feed, tripId: string): Promise<Trip> {
  const id = tripId.trim();
  const row = await findTrip(feed, id);
  return { id, line: await feed.once(readLine, row.raw('route_id')), serviceId: row.raw('service_id'), row };
}
