import { InputError, show } from '../common/input-error.ts';
import { isTimeZone } from '../route/schema.ts';
import type { Feed } from './feed.ts';
import type { Row } from './row.ts';

export interface Trip {
  readonly id: string;
  readonly routeId: string;
  readonly serviceId: string;
  /** Empty where the feed has one agency, or doesn't say which runs the trip. */
  readonly agencyId: string;
  readonly timeZone: string;
  /** In trips.txt. */
  readonly row: Row;
  /** In routes.txt. */
  readonly route: Row | undefined;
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

async function findAgency(feed: Feed, id: string): Promise<{ timeZone: string; isAlone: boolean }> {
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

export async function readTrip(feed: Feed, tripId: string): Promise<Trip> {
  const id = tripId.trim();
  const row = await findTrip(feed, id);
  const routeId = row.raw('route_id');
  const route = (await feed.find('routes.txt', 'route_id', routeId)).at(0);
  if (!route) feed.remark(`Note: routes.txt lacks the trip's route, ${show(routeId)}.`);
  const agencyId = route?.raw('agency_id') ?? '';
  const { timeZone, isAlone } = await findAgency(feed, agencyId);
  return { id, routeId, serviceId: row.raw('service_id'), agencyId: isAlone ? '' : agencyId, timeZone, row, route };
}
