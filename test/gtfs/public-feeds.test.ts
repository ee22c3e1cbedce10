// Other people's feeds stay out of the repository, so these run only where GTFS_FEEDS names a folder of them.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { solve } from '../../lib/pricing/solve.ts';
import { imported, listed, timetable } from './feeds.ts';

const folder = process.env.GTFS_FEEDS;
const feeds = folder ? readdirSync(folder).filter((name) => name.endsWith('.zip')) : [];
const pathOf = (name) => join(folder ?? '', name);
const lacks = (name) => !folder || !existsSync(pathOf(name));

/** Around the feed's fares, or around 20 euros for a trip that has none. */
function importTrip(path, trip) {
  return imported(path, { trip, currency: undefined, fare: undefined }).catch((error) => {
    expect(error.message).toMatch(/has no fares.*--fare/);
    return imported(path, { trip, currency: 'EUR', fare: 20 });
  });
}

describe.skipIf(!folder)('public feeds', () => {
  test('the folder holds feeds', () => expect(feeds).not.toEqual([]));

  test.each(feeds)('every trip of %s gives a route, and departures at its listed time', async (name) => {
    const ids = [];
    for (const trip of await listed(pathOf(name))) {
      expect((await importTrip(pathOf(name), trip.id)).route.stops).toHaveLength(trip.stops);
      const { remarks } = await timetable(pathOf(name), '1900-01-01', '1900-01-01', { trip: trip.id });
      const first = /only from (\S+)/.exec(remarks)[1];
      const weekLater = new Date(Date.parse(first) + 6 * 86_400_000).toISOString().slice(0, 10);
      const { departures, times } = await timetable(pathOf(name), first, weekLater, { trip: trip.id });
      const [hours, minutes] = trip.departs.split(':');
      expect(times[0]).toContain(`T${String(hours % 24).padStart(2, '0')}:${minutes}`);
      ids.push(...departures.map(({ id }) => id));
    }
    expect(ids).not.toEqual([]);
    expect(new Set(ids).size).toBe(ids.length);
  });

  test.each(feeds)('the longest trip of %s sells near its usual fares', async (name) => {
    const [longest] = (await listed(pathOf(name))).sort((a, b) => b.stops - a.stops);
    const { route } = await importTrip(pathOf(name), longest.id);
    const pricer = await solve(route);
    for (const { from, to, usualFare } of route.relations) {
      const [early, late] = [720, 0].map((hoursBefore) => pricer.offer({ from, to, hoursBefore }).price);
      // With seats to spare, the best price is 0.8 of the usual fare, times the last hour's willingness.
      expect(Math.abs(late - 0.8 * 1.3 * usualFare)).toBeLessThanOrEqual(route.pricing.priceStep);
      expect(early / usualFare).toBeGreaterThan(0.55);
      expect(early / usualFare).toBeLessThan(1.5);
    }
  });

  test.skipIf(lacks('caltrain.zip'))('Caltrain has zone fares, holidays and a train after midnight', async () => {
    const { route, fares } = await importTrip(pathOf('caltrain.zip'), '198');
    expect(route).toMatchObject({ currency: 'USD', timeZone: 'America/Los_Angeles' });
    // From San Francisco to Bayshore in the same zone, and to San Jose in the fourth.
    expect([fares['7001270032'], fares['7001270262']]).toEqual([3.75, 9.75]);
    const { times } = await timetable(pathOf('caltrain.zip'), '2016-05-27', '2016-05-31', { trip: '198' });
    expect(times).toEqual(['2016-05-28T00:01:00-07:00', '2016-06-01T00:01:00-07:00']);
  });

  test.skipIf(lacks('north-macedonia.zip'))("the 04:57 from Skopje doesn't run on Sundays", async () => {
    const { times } = await timetable(pathOf('north-macedonia.zip'), '2026-03-28', '2026-03-30', { trip: 'T2020' });
    expect(times).toEqual(['2026-03-28T04:57:00+01:00', '2026-03-30T04:57:00+02:00']);
  });

  test.skipIf(lacks('spec-sample.zip'))("the reference's shuttle runs half-hourly from 06:00 until 22:00", async () => {
    const { times } = await timetable(pathOf('spec-sample.zip'), '2007-06-04', '2007-06-05', { trip: 'STBA' });
    expect([times.length, times[0], times.at(-1)]).toEqual([
      32,
      '2007-06-05T06:00:00-07:00',
      '2007-06-05T21:30:00-07:00',
    ]);
  });
});
