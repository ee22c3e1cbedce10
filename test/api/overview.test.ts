import { afterAll, beforeAll, expect, test } from 'vitest';
import { standingSchema } from '../../lib/api/insight-schemas.ts';
import { inHours, officeDesk } from '../support/office.ts';
import { START, smallRoute, startService } from '../support/service.ts';
import { euros, HOUR } from '../support/shop.ts';

const service = await startService();
const { get, put, sell } = officeDesk(service);
const ids = ({ items }) => items.map(({ id }) => id);

const stops = smallRoute().stops.map((stop) => ({ ...stop, name: `Stop ${stop.id}` }));
const busy = smallRoute({ name: 'Busy', stops, vehicle: { seats: 20 }, demand: [{ hoursBefore: 100, perHour: 1 }] });

beforeAll(async () => {
  service.clock.now = START - 100 * HOUR;
  await service.putRoute('busy', busy);
  await service.putRoute('small');
  await put('gone', 'busy', -1);
  await put('empty', 'busy', 5);
  await put('shut', 'busy', 6, { closed: true });
  await put('off', 'busy', 7);
  await put('full', 'small', 8, { demandFactor: 3 });
  await put('rush', 'busy', 95, { seats: 16 });
  await put('early', 'busy', 200);
  await sell('gone', 'A', 'C', 20);
  service.clock.now = START;
  await sell('full', 'A', 'B', 3);
  await sell('rush', 'A', 'C', 10);
  await sell('rush', 'B', 'C', 4);
  await service.admin('POST', '/v1/departures/off/cancel', {});
});
afterAll(() => service.close());

test('lists the coming departures of all lines, with their fullest leg and what needs attention', async () => {
  const { items } = await get('/overview');
  expect(items.map(({ id, status, pace, attention }) => [id, status, pace, attention])).toEqual([
    ['empty', 'open', 'behind', ['behind']],
    ['shut', 'closed', undefined, []],
    ['off', 'cancelled', undefined, []],
    ['full', 'open', 'usual', ['nearly-full']],
    ['rush', 'open', 'ahead', ['ahead']],
    ['early', 'open', 'too-new', []],
  ]);
  const [a, b, c] = stops.map(({ id, name }) => ({ id, name }));
  expect(items[4]).toMatchObject({ routeName: 'Busy', timeZone: 'Europe/Warsaw', from: a, to: c, capacity: 16 });
  expect(items[4]).toMatchObject({ fullest: { seats: 14, from: b, to: c }, loadFactor: 0.75, revenue: euros(14_000) });
  expect(await get('/departures/rush/overview')).toEqual(items[4]);
  expect(items.map((item) => standingSchema.parse(item))).toEqual(items);
});

test('puts those that need attention first or alone, narrows to a line or a period, and pages', async () => {
  expect(ids(await get('/overview?order=attention'))).toEqual(['full', 'rush', 'empty', 'shut', 'off', 'early']);
  expect(ids(await get('/overview?attention=true'))).toEqual(['empty', 'full', 'rush']);
  expect(ids(await get('/overview?route=small'))).toEqual(['full']);
  const past = await get(`/overview?after=${inHours(-2)}&before=${inHours(0)}`);
  expect(past.items).toMatchObject([{ id: 'gone', status: 'departed', attention: [] }]);
  const first = await get('/overview?limit=4');
  expect(ids(await get(`/overview?limit=4&cursor=${first.next}`))).toEqual(['rush', 'early']);
  expect((await get('/overview?limit=501')).errors).toMatchObject([{ path: 'limit' }]);
});

test("a rule's demand factor is part of what is expected", async () => {
  await service.admin('PUT', '/v1/rules/quiet', { routes: ['busy'], demandFactor: 0.05 });
  expect((await get('/departures/empty/overview')).pace).toBe('too-new');
  await service.admin('DELETE', '/v1/rules/quiet');
});

test('a fresh instance loads no table for it, writes nothing, and then reads nothing of the routes again', async () => {
  const fresh = service.newInstance();
  expect((await fresh.admin('GET', '/v1/overview')).body).toEqual(await get('/overview'));
  expect(
    fresh.calls.filter(({ command, input }) => !/Get|Query/.test(command) || /^tables/.test(input.Key?.toString())),
  ).toEqual([]);
  fresh.calls.length = 0;
  await fresh.admin('GET', '/v1/overview');
  expect(fresh.calls.filter(({ service }) => service === 's3')).toEqual([]);
  expect(fresh.calls.length).toBeLessThanOrEqual(3);
});

test('without S3 it still shows loads and revenue', async () => {
  const fresh = service.newInstance();
  await fresh.services.network.rules();
  fresh.intercept = (call, send) => (call.service === 's3' ? Promise.reject(new Error('no answer')) : send());
  const { body } = await fresh.admin('GET', '/v1/departures/rush/overview');
  expect(body).toMatchObject({ routeName: 'Busy', fullest: { seats: 14 }, revenue: euros(14_000) });
  expect(body).not.toHaveProperty('pace');
});

test("names a route's failed solve, and before that a conflict with the timetable", async () => {
  await service.putRoute('timed');
  const timetable = async (time) => {
    await service.admin('PUT', '/v1/routes/timed/timetable', { daysAhead: 1, runs: [{ id: 'run', time }] });
    await service.settle();
  };
  await timetable('12:00');
  await sell('run-20300102', 'A', 'B', 1);
  await timetable('13:00');
  await service.services.solving.records.update('timed', ({ latest }) => ({
    latest: { ...latest, revision: latest.revision + 1 },
    error: 'it ran out of time',
  }));
  expect((await get('/overview?route=timed&order=attention')).items).toMatchObject([
    { id: 'run-20300102', attention: ['conflict', 'solve-failed'], conflict: expect.any(String) },
    { id: 'run-20300101', attention: ['solve-failed'], routeError: 'it ran out of time' },
  ]);
});
