// A synthetic GTFS feed of any size. Lines of six to nine stops run both ways, and each starts at a stop of another.
import { formatTime } from '../../lib/text/clock.ts';

const csv = (header, rows) => `${[header, ...rows].join('\n')}\n`;

function network(lines) {
  const stops = [{ id: 'S0', lat: 50, lon: 15 }];
  const courses = [];
  for (let line = 0; line < lines; line++) {
    const course = [line === 0 ? stops[0] : courses[(line - 1) >> 1][line % 2 ? 2 : 4]];
    // The golden angle keeps the lines apart.
    const bearing = 2.39996 * line;
    for (let leg = 0; leg < 5 + (line % 4); leg++) {
      const [{ lat, lon }, step] = [course.at(-1), 0.12 + 0.003 * ((7 * line + 11 * leg) % 41)];
      stops.push({ id: `S${stops.length}`, lat: lat + step * Math.cos(bearing), lon: lon + step * Math.sin(bearing) });
      course.push(stops.at(-1));
    }
    courses.push(course);
  }
  return { stops, courses };
}

/** The files, as text by name, of a feed without fares. Each direction of a line is a route, and every trip is daily. */
export function syntheticFeed({ routes, runsADay, from = '20200101', to = '20991231' }) {
  const { stops, courses } = network(Math.ceil(routes / 2));
  const [trips, stopTimes] = [[], []];
  for (let run = 0; run < runsADay; run++) {
    const [route, turn] = [run % routes, Math.floor(run / routes)];
    const course = route % 2 ? courses[route >> 1].toReversed() : courses[route >> 1];
    const start = 5 * 60 + Math.floor((15 * 60 * turn) / Math.ceil(runsADay / routes)) + ((13 * route) % 60);
    trips.push(`L${route >> 1},daily,T${run}`);
    for (const [i, { id }] of course.entries()) {
      const leaves = 60 * (start + 22 * i);
      stopTimes.push(`T${run},${formatTime(leaves - 120)},${formatTime(leaves)},${id},${i}`);
    }
  }
  return {
    'agency.txt': csv('agency_name,agency_timezone', ['Synthetic Coaches,Europe/Prague']),
    'routes.txt': csv(
      'route_id,route_short_name',
      courses.map((_, line) => `L${line},${line + 1}`),
    ),
    'stops.txt': csv(
      'stop_id,stop_name,stop_lat,stop_lon',
      stops.map(({ id, lat, lon }, i) => `${id},Town ${i},${lat.toFixed(4)},${lon.toFixed(4)}`),
    ),
    'calendar.txt': csv('service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date', [
      `daily,1,1,1,1,1,1,1,${from},${to}`,
    ]),
    'trips.txt': csv('route_id,service_id,trip_id', trips),
    'stop_times.txt': csv('trip_id,arrival_time,departure_time,stop_id,stop_sequence', stopTimes),
  };
}
