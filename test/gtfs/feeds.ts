// Small synthetic feeds, written to a scratch folder.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { withFeed } from '../../lib/gtfs/disk.ts';
import { importRoute } from '../../lib/gtfs/import-route.ts';
import { readTimetable } from '../../lib/gtfs/timetable.ts';
import { listTrips } from '../../lib/gtfs/trip-list.ts';
import { parseDay } from '../../lib/text/clock.ts';
import { namedEncoding } from '../../lib/text/code-pages.ts';

const scratch = mkdtempSync(join(tmpdir(), 'fareline-gtfs-'));
let written = 0;

export const csv = (...lines) => `${lines.join('\n')}\n`;
export const stopTimes = (...rows) =>
  csv(
    'trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type,shape_dist_traveled',
    ...rows,
  );
export const stops = (...rows) => csv('stop_id,stop_name,stop_lat,stop_lon,zone_id,parent_station', ...rows);
export const calendar = (...rows) =>
  csv('service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date', ...rows);

/** One daily trip without fares. Its stops lie on a meridian, with legs in the ratio 1 : 1 : 2. */
export const FILES = {
  'agency.txt': csv('agency_id,agency_name,agency_timezone', 'X,Example Coaches,Europe/Warsaw'),
  'routes.txt': csv('route_id,agency_id,route_short_name', 'R,X,7'),
  'trips.txt': csv('route_id,service_id,trip_id', 'R,daily,T'),
  'stops.txt': stops('A,Łąka,50.0,20.0,1', 'B,Brzeg,50.1,20.0,1', 'C,"Most, Stary",50.2,20.0,2', 'D,Dwór,50.4,20.0,3'),
  'stop_times.txt': stopTimes(
    'T,07:55:00,08:00:00,A,1',
    'T,08:10:00,08:12:00,B,2',
    'T,08:30:00,08:30:00,C,9',
    'T,09:00:00,09:00:00,D,10',
  ),
  'calendar.txt': calendar('daily,1,1,1,1,1,1,1,20260101,20261231'),
};

/** The files above with these changes, where `undefined` takes a file away. */
export function filesWith(changes = {}, folder = '') {
  const files = Object.entries({ ...FILES, ...changes }).filter(([, content]) => content !== undefined);
  return Object.fromEntries(files.map(([name, content]) => [folder + name, Buffer.from(content)]));
}

export function writeFolder(files) {
  const root = join(scratch, `feed-${written++}`);
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), bytes);
  }
  return root;
}

export function writeZip(files, { level = 6, damage = (_bytes) => {} } = {}) {
  const path = join(scratch, `feed-${written++}.zip`);
  const bytes = Buffer.from(zipSync(files, { level }));
  writeFileSync(path, damage(bytes) ?? bytes);
  return path;
}

/** `feed` is a path, or changes to the files above. */
async function read(feed, encoding, work) {
  const remarks = [];
  const path = typeof feed === 'string' ? feed : writeFolder(filesWith(feed));
  const result = await withFeed(
    path,
    { encoding: namedEncoding(encoding), onRemark: (remark) => remarks.push(remark) },
    work,
  );
  return { result, remarks: remarks.join('\n') };
}

export async function imported(feed = {}, request = {}) {
  const { result: route, remarks } = await read(feed, request.encoding, (opened) =>
    importRoute(opened, { trip: 'T', seats: 20, currency: 'PLN', fare: 100, days: 90, ...request }),
  );
  const fares = route.relations.map(({ from, to, usualFare }) => [from + to, usualFare]);
  return { route, remarks, fares: Object.fromEntries(fares), minutes: route.stops.map((s) => s.minutesAfterStart) };
}

export async function timetable(feed, from, to, request = {}) {
  const { result: departures, remarks } = await read(feed, undefined, (opened) =>
    readTimetable(opened, { trip: 'T', from: parseDay(from), to: parseDay(to), ...request }),
  );
  return { departures, remarks, times: departures.map(({ departsAt }) => departsAt) };
}

export async function listed(feed, tripsAPass) {
  const trips = [];
  await read(feed, undefined, async (opened) => {
    for await (const batch of listTrips(opened, tripsAPass)) trips.push(...batch);
  });
  return trips;
}
