import { describe, expect, test } from 'vitest';
import { lineOf, NetworkMap } from '../../lib/network/map.ts';
import { NETWORK_JOB } from '../../lib/network/records.ts';
import { failing } from '../catalogue/fixtures.ts';
import { startOnRelease } from '../release/service.ts';
import { outcome, tally, useShop } from '../support/shop.ts';
import { eventsOf, line } from './fixtures.ts';

const shop = useShop();
const stopsOf = async (api, query = '') => (await api.sales('GET', `/v1/stops?limit=1000&${query}`)).body.items;
const idsOf = async (api, q = '') => (await stopsOf(api, `q=${encodeURIComponent(q)}`)).map(({ id }) => id);
const upload = (id, calls, api = shop.service) => api.admin('PUT', `/v1/routes/${id}`, line(calls));
const writesMap = ({ command, input }) => command === 'UpdateItem' && input.Key.pk.S === 'network#all';

async function runJob(service) {
  await service.services.jobQueue.send(NETWORK_JOB);
  await service.settle();
}

describe('the list of stops', () => {
  test('has each stop once, with the name and the place that any route gives it', async () => {
    await upload('bare', ['wro', 'ldz', 'wro~2']);
    await upload('named', [
      { id: 'wro', name: 'Wrocław Główny', lat: 51.1, lon: 17 },
      { id: 'ldz', name: 'Łódź-Kaliska' },
      { id: 'skp', name: 'Скопје' },
      { id: 'gie', name: 'Gießen' },
      { id: 'air', name: 'Airport Łódź' },
    ]);
    expect(await idsOf(shop.service)).toEqual(['A', 'B', 'C', 'air', 'gie', 'ldz', 'skp', 'wro']);
    expect((await stopsOf(shop.service)).at(-1)).toEqual({
      id: 'wro',
      name: 'Wrocław Główny',
      lat: 51.1,
      lon: 17,
      timeZone: 'Europe/Warsaw',
    });
  });

  test.each([
    ['wroclaw glowny', ['wro']],
    [' GŁÓWNY ', ['wro']],
    ['lodz', ['ldz', 'air']],
    ['Łódź kal'.normalize('NFD'), ['ldz']],
    ['СКОП', ['skp']],
    ['giessen', ['gie']],
    ['b', ['B']],
    ['.*', []],
  ])('finds %s', async (q, ids) => expect(await idsOf(shop.service, q)).toEqual(ids));

  test('comes in pages', async () => {
    const first = (await shop.service.sales('GET', '/v1/stops?q=lodz&limit=1')).body;
    const second = (await shop.service.sales('GET', `/v1/stops?q=lodz&limit=1&cursor=${first.next}`)).body;
    expect([first.items[0].id, second.items[0].id, second.next]).toEqual(['ldz', 'air', undefined]);
    expect(outcome(await shop.service.sales('GET', `/v1/stops?cursor=${first.next}`))).toBe('400 invalid-request');
  });

  test('follows changes and deletions, on another instance within 30 s', async () => {
    await idsOf(shop.other);
    await upload('bare', ['wro', 'new']);
    await shop.service.admin('DELETE', '/v1/routes/named');
    expect(await idsOf(shop.service)).toEqual(['A', 'B', 'C', 'new', 'wro']);
    shop.service.clock.now += 30_000;
    expect(await idsOf(shop.other)).toEqual(['A', 'B', 'C', 'new', 'wro']);
  });
});

describe('the network document', () => {
  const wide = (id) => Array.from({ length: 6 }, (_, i) => ({ id: `${id}-${i}`, name: `wide ${'x'.repeat(900)}` }));

  test('takes in every one of many racing uploads, and a cold instance reads it in two calls', async () => {
    const racing = Array.from({ length: 10 }, (_, i) => upload(`w${i}`, wide(i), i % 2 ? shop.other : shop.service));
    expect(tally(await Promise.all(racing))).toEqual({ 202: 10 });
    const api = shop.service.newInstance();
    expect(await idsOf(api, 'wide')).toHaveLength(60);
    expect(api.calls.map(({ command }) => command)).toEqual(['GetItem', 'GetObject']);
  });

  test('is made anew if it is lost', async () => {
    const { mapKeeper } = shop.service.services.network;
    await mapKeeper.store.delete(await mapKeeper.document());
    expect(await idsOf(shop.service.newInstance(), 'wide')).toHaveLength(60);
    for (let i = 0; i < 10; i++) await shop.service.admin('DELETE', `/v1/routes/w${i}`);
  });

  test("gets what a dying request left out: an upload from the route's job, a deletion from the night's", async () => {
    shop.service.intercept = failing(writesMap);
    expect(outcome(await upload('cut', ['cut1', 'cut2']))).toBe('202');
    expect(await idsOf(shop.service, 'cut')).toEqual([]);
    await shop.service.settle();
    expect(await idsOf(shop.service.newInstance(), 'cut')).toEqual(['cut1', 'cut2']);
    expect(outcome(await shop.service.admin('DELETE', '/v1/routes/cut'))).toBe('204');
    await runJob(shop.service);
    expect(await idsOf(shop.service.newInstance(), 'cut')).toEqual([]);
  });

  test('is not written for a revision with the same stops', async () => {
    await shop.service.admin('PUT', '/v1/routes/bare', line(['wro', 'new'], { fare: 11 }));
    expect(shop.service.calls.filter(writesMap)).toEqual([]);
  });

  test.each(['the job', 'the first request'])('gets the routes of the first release from %s', async (way) => {
    const service = await startOnRelease();
    try {
      if (way === 'the job') for (let run = 0; run < 2; run++) await runJob(service);
      const api = service.newInstance();
      const routes = (await api.admin('GET', '/v1/routes')).body.items;
      expect(api.calls.some((call) => call.service === 's3')).toBe(way !== 'the job');
      const stops = new Set();
      for (const { id, stopCount, firstStop } of routes) {
        const { route } = (await api.admin('GET', `/v1/routes/${id}`)).body;
        expect([stopCount, firstStop.id]).toEqual([route.stops.length, route.stops[0].id]);
        for (const stop of route.stops) stops.add(stop.id);
      }
      expect(routes.length).toBeGreaterThan(3);
      expect(await idsOf(api)).toEqual([...stops].sort());
    } finally {
      await service.close();
    }
  });
});

describe('a network', () => {
  const lines = (count, stopsOf) => Array.from({ length: count }, (_, i) => lineOf(`r${i}`, { stops: stopsOf(i) }));
  const own = (count) => (i) => Array.from({ length: count }, (_, s) => ({ id: `${i}-${s}` }));

  test.each([
    ['2,000 routes', lines(2_001, own(2))],
    ['20,000 stops', lines(1_001, own(20))],
    ['16,000,000 characters', lines(245, () => Array(64).fill({ id: 'A', name: 'x'.repeat(1_000) }))],
  ])('has room for %s and no more, but its routes can still be changed', (limit, all) => {
    new NetworkMap(all.slice(2)).requireRoomFor(all[0]);
    expect(() => new NetworkMap(all.slice(1)).requireRoomFor(all[0])).toThrow(limit);
    new NetworkMap(all).requireRoomFor(all[0]);
  });

  test('that is full refuses an upload before anything is stored', async () => {
    const { record } = shop.service.services.network.mapKeeper;
    const changes = lines(1_000, own(20)).map((each) => ({ ...each, currency: 'EUR', timeZone: 'UTC' }));
    const document = await shop.service.services.network.mapKeeper.networkDocuments.put({ lines: changes });
    await record.replace('all', async () => ({ record: { id: 'all', covers: true, document, changes: [] } }));
    shop.service.calls = [];
    expect((await upload('more', ['more1', 'more2'])).body.detail).toMatch('20,000 stops');
    expect(shop.service.calls.map(({ command }) => command)).toEqual(['GetItem']);
    await runJob(shop.service);
  });
});

describe('a route', () => {
  test('is listed with what tells it apart, in two calls a page', async () => {
    await upload('aaa', [{ id: 'here', name: 'Here' }, 'middle', 'there']);
    const api = shop.service.newInstance();
    expect((await api.admin('GET', '/v1/routes')).body.items[0]).toMatchObject({
      ...{ id: 'aaa', status: 'solving', currency: 'EUR', timeZone: 'Europe/Warsaw', seats: 3, stopCount: 3 },
      ...{ firstStop: { id: 'here', name: 'Here' }, lastStop: { id: 'there' } },
    });
    expect(api.calls.map(({ command }) => command)).toEqual(['Query', 'BatchGetItem']);
  });

  test('has an event for each change, by whoever made it', async () => {
    const { key } = (await shop.service.admin('POST', '/v1/keys', { name: 'Ola', role: 'admin' })).body;
    const asOla = (method, path, body?) =>
      shop.service.request(method, `/v1/routes/told${path}`, body, { Authorization: `Bearer ${key}` });
    await asOla('PUT', '', line(['A', 'B'], { name: 'First' }));
    await shop.service.services.catalogue.publish('told', line(['A', 'B'], { name: 'Second' }), { author: 'learning' });
    await asOla('POST', '/revisions/1/restore');
    await asOla('DELETE', '');
    expect(await eventsOf(shop.service, 'routes/told')).toEqual([
      {
        type: 'route.created',
        actor: 'Ola',
        before: {},
        after: { revision: 1, ...line(['A', 'B'], { name: 'First' }) },
      },
      {
        type: 'route.changed',
        actor: 'learning',
        before: { revision: 1, name: 'First' },
        after: { revision: 2, name: 'Second' },
      },
      {
        type: 'route.changed',
        actor: 'Ola',
        before: { revision: 2, name: 'Second' },
        after: { revision: 3, name: 'First' },
      },
      { type: 'route.deleted', actor: 'Ola', before: expect.objectContaining({ revision: 3 }), after: {} },
    ]);
  });
});
