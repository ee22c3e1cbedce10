// Journeys on other people's feeds, against the times that a plain reading of their files gives.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { readZip, runSync } from '../../../lib/gtfs/sync/browser.ts';
import { startService } from '../../support/service.ts';
import { sendTo } from './send.ts';

const FEEDS = [
  // The first date is a Saturday. The clocks go forward in the night after it.
  {
    name: 'north-macedonia.zip',
    fares: { farePerKm: 4, currency: 'MKD' },
    offsets: { '2026-03-28': '+01:00', '2026-03-29': '+02:00', '2026-03-30': '+02:00' },
    pairs: ['SKP KMN', 'KMN SKP', 'SKP VLS', 'VLS SKP', 'KMN VLS', 'VLS KMN'],
  },
  // The Monday is a holiday, and the last trains leave after midnight.
  {
    name: 'caltrain.zip',
    offsets: { '2016-05-28': '-07:00', '2016-05-29': '-07:00', '2016-05-30': '-07:00', '2016-05-31': '-07:00' },
    pairs: ['ctsf ctsj', 'ctpa ctmi', 'ctgi ctsf', 'ct22 ctta'],
  },
];
const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

/** Every ride that the feed has on these service dates. */
function ridesIn(zip, offsets) {
  const files = unzipSync(zip);
  const rows = (name) => (files[name] ? parse(Buffer.from(files[name]), { columns: true, bom: true }) : []);
  const stations = new Map(rows('stops.txt').map((stop) => [stop.stop_id, stop.parent_station || stop.stop_id]));
  const stopTimes = rows('stop_times.txt').sort((a, b) => a.stop_sequence - b.stop_sequence);
  return Object.entries(offsets).flatMap(([date, offset]) => {
    const digits = date.replaceAll('-', '');
    const weekday = WEEKDAYS[new Date(date).getUTCDay()];
    const services = new Set(rows('calendar.txt').flatMap((row) => (row[weekday] === '1' ? row.service_id : [])));
    for (const row of rows('calendar_dates.txt').filter((row) => row.date === digits)) {
      services[row.exception_type === '1' ? 'add' : 'delete'](row.service_id);
    }
    const at = (time) =>
      Date.parse(`${date}T00:00${offset}`) + 1000 * time.split(':').reduce((sum, part) => 60 * sum + Number(part), 0);
    return rows('trips.txt')
      .filter((trip) => services.has(trip.service_id))
      .flatMap(({ trip_id }) => {
        const calls = stopTimes.filter((call) => call.trip_id === trip_id);
        return calls.flatMap((first, i) =>
          calls.slice(i + 1).map((last) => ({
            departure: `${trip_id}-${digits}`,
            from: stations.get(first.stop_id),
            to: stations.get(last.stop_id),
            boardsAt: at(first.departure_time),
            arrivesAt: at(last.arrival_time),
          })),
        );
      });
  });
}

/** When the journeys board and arrive: all direct ones, and those with a change that no other beats. */
function journeysAmong(rides, from, to) {
  const direct = rides.filter((ride) => ride.from === from && ride.to === to);
  const onward = rides.filter((ride) => ride.to === to && ride.from !== from);
  const changing = rides
    .filter((ride) => ride.from === from && ride.to !== to)
    .flatMap((first) =>
      onward.flatMap((second) => {
        const minutes = (second.boardsAt - first.arrivesAt) / 60_000;
        const meets =
          second.from === first.to && second.departure !== first.departure && minutes >= 15 && minutes <= 240;
        return meets ? { boardsAt: first.boardsAt, arrivesAt: second.arrivesAt } : [];
      }),
    );
  const kept = [...direct];
  for (const journey of changing.sort((a, b) => b.boardsAt - a.boardsAt || a.arrivesAt - b.arrivesAt)) {
    if (!kept.some((other) => other.boardsAt >= journey.boardsAt && other.arrivesAt <= journey.arrivesAt))
      kept.push(journey);
  }
  return kept;
}

for (const { name, fares, offsets, pairs } of FEEDS) {
  const path = join(process.env.GTFS_FEEDS ?? '', name);
  test.skipIf(!process.env.GTFS_FEEDS || !existsSync(path))(
    `${name} goes on sale whole, and journeys have its own times`,
    async () => {
      const service = await startService();
      onTestFinished(() => service.close());
      const midnights = Object.entries(offsets).map(([date, offset]) => Date.parse(`${date}T00:00${offset}`));
      const [after, before] = [midnights[0] + 3 * 3_600_000, midnights.at(-1) + 19 * 3_600_000];
      service.clock.now = after;
      const zip = readFileSync(path);
      const edition = await readZip(zip, { seats: 4, days: midnights.length - 1, now: after, ...fares });
      const rides = ridesIn(zip, offsets);
      // Times don't depend on how finely a route is solved, and the coarsest way is the quickest.
      const coarse = (body) =>
        body?.stops ? { ...body, willingness: undefined, occupancy: { kind: 'windows', width: 1 } } : body;
      const send = (method, path, body, headers) => sendTo(service)(method, path, coarse(body), headers);
      expect(await runSync(send, edition)).toMatchObject({
        departures: { created: new Set(rides.map(({ departure }) => departure)).size },
        skipped: [],
        failed: [],
      });

      const keyOf = (times) => [times.boardsAt, times.arrivesAt].map((time) => new Date(time).toISOString()).join(' ');
      const rideKey = (ride) => `${ride.departure} ${ride.from} ${ride.to} ${keyOf(ride)}`;
      const known = new Set(rides.map(rideKey));
      let changes = 0;
      for (const [from, to] of pairs.map((pair) => pair.split(' '))) {
        const question = { from, to, after: new Date(after), before: new Date(before), preview: true };
        const found = [];
        let cursor: string | undefined;
        do {
          const { body } = await service.sales('POST', '/v1/journeys', { ...question, cursor });
          found.push(...body.items);
          cursor = body.next;
        } while (cursor);
        const expected = journeysAmong(
          rides.filter((ride) => ride.from !== from || (ride.boardsAt >= after && ride.boardsAt < before)),
          from,
          to,
        );
        expect(found.map(keyOf).sort(), `${from} to ${to}`).toEqual(expected.map(keyOf).sort());
        expect(found.flatMap((journey) => journey.rides.map(rideKey)).filter((key) => !known.has(key))).toEqual([]);
        expect(found.length > 0 && found.every(({ available }) => available)).toBe(true);
        changes += found.filter((journey) => journey.rides.length === 2).length;
      }
      expect(changes).toBeGreaterThan(0);
    },
    300_000,
  );
}
