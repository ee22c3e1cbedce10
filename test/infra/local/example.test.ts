import { afterAll, expect, onTestFinished, test } from 'vitest';
import { keepExample } from '../../../infra/local/example.ts';
import { ApiClient } from '../../../lib/api/client.ts';
import { behindGateway } from '../../support/http.ts';
import { KEYS, smallRoute, startService } from '../../support/service.ts';

const service = await startService();
const { url, close } = await behindGateway(service.api);
afterAll(() => Promise.all([close(), service.close()]));

const ROUTE = '/v1/routes/krakow-zakopane';
const folderWith = (state) => ({ state, update: async (change) => void Object.assign(state, change) });
const folder = folderWith({ example: { through: '2030-03-01' } });
const keepOn = (instant) => keepExample(new ApiClient(url, KEYS.admin), folder, new Date(instant));
const departures = async () => (await service.admin('GET', '/v1/departures?route=krakow-zakopane')).body.items;

test('a new folder gets lines that meet, once', async () => {
  const fresh = await startService();
  const front = await behindGateway(fresh.api);
  onTestFinished(() => Promise.all([front.close(), fresh.close()]));
  const own = folderWith({});
  const keep = () => keepExample(new ApiClient(front.url, KEYS.admin), own, new Date(fresh.clock.now));
  await keep();
  await fresh.settle();
  const day = { after: '2030-01-02T00:00:00+01:00', before: '2030-01-03T00:00:00+01:00' };
  for (const stops of [
    ['katowice', 'krakow', 'zakopane'],
    ['krakow', 'nowy-targ', 'szczawnica'],
  ]) {
    for (const [from, change, to] of [stops, stops.toReversed()]) {
      const { body } = await fresh.sales('POST', '/v1/journeys', { from, to, ...day });
      const journey = {
        available: true,
        rides: [
          { from, to: change },
          { from: change, to },
        ],
      };
      expect(body.items).toMatchObject([journey, journey]);
    }
  }

  await fresh.admin('PUT', `${ROUTE}/timetable`, { daysAhead: 1, runs: [] });
  await fresh.settle();
  await keep();
  await fresh.settle();
  expect((await fresh.admin('GET', '/v1/departures?route=krakow-zakopane')).body.items).toEqual([]);
});

// These follow a folder that has the main route alone, without a timetable, through its life, in order.

test('the lone route leaves at nine on each of the next seven days, also when the clocks change', async () => {
  await service.putRoute('krakow-zakopane');
  await keepOn('2030-03-27T23:30:00Z');
  const hours = (await departures()).map(({ departsAt }) => new Date(departsAt).toISOString().slice(5, 13));
  expect(hours).toEqual(['03-29T08', '03-30T08', '03-31T07', '04-01T07', '04-02T07', '04-03T07', '04-04T07']);
  expect((await service.admin('GET', '/v1/routes')).body.items).toHaveLength(1);
});

test("a later day adds a departure, and undoes none of the operator's changes", async () => {
  const { route } = (await service.admin('GET', ROUTE)).body;
  await service.admin('PUT', ROUTE, { ...route, name: 'Mine' });
  await service.admin('DELETE', '/v1/departures/krakow-zakopane-2030-04-01');
  await service.admin('PATCH', '/v1/departures/krakow-zakopane-2030-04-02', { closed: true });

  await keepOn('2030-03-29T12:00:00Z');
  const days = (await departures()).map(({ id, closed }) => id.slice(-2) + (closed ? ' closed' : ''));
  expect(days).toEqual(['29', '30', '31', '02 closed', '03', '04', '05']);
  expect((await service.admin('GET', ROUTE)).body).toMatchObject({ revision: 2, route: { name: 'Mine' } });
});

test('a deleted example stays deleted, and a new route of its id is left alone', async () => {
  for (const { id } of await departures()) await service.admin('DELETE', `/v1/departures/${id}`);
  expect((await service.admin('DELETE', ROUTE)).status).toBe(204);
  expect(await keepOn('2030-04-10T12:00:00Z')).toBeUndefined();
  expect((await service.admin('GET', ROUTE)).status).toBe(404);

  await service.admin('PUT', ROUTE, smallRoute());
  await keepOn('2030-04-11T12:00:00Z');
  expect(await departures()).toEqual([]);
});
