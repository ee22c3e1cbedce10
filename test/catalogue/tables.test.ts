import { once } from 'node:events';
import { createServer } from 'node:http';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { describe, expect, test } from 'vitest';
import { closeServer, listenOnLoopback } from '../../infra/local/loopback.ts';
import { startOnRelease } from '../release/service.ts';
import { lambdaContext, smallRoute } from '../support/service.ts';
import { DEPARTS, HOUR, iso, useShop } from '../support/shop.ts';
import { failing, fareOf, routeAt, statusOf, tableOf, touches } from './fixtures.ts';

const shop = useShop();
const NOT_READY = '503 route-not-ready';
const loadsTable = touches('tables/', 'GetObject');
const isS3 = ({ service }) => service === 's3';

/** A departure of a solved route, through an instance that has seen neither. */
async function coldDeparture(id, fare) {
  await shop.service.putRoute(id, routeAt(fare));
  const api = shop.service.newInstance();
  return { api, departure: (await shop.open({ route: id })).via(api) };
}

describe('the current table', () => {
  test('is used the moment that the first one is ready', async () => {
    await shop.service.admin('PUT', '/v1/routes/first', routeAt(10));
    const departure = await shop.open({ route: 'first' });
    expect((await departure.ask()).headers.get('retry-after')).toMatch(/^\d+$/);
    expect(await fareOf(departure)).toBe(NOT_READY);
    await shop.service.settle();
    expect(await fareOf(departure)).toBe(10);
  });

  test('is the last ready one during a solve, and the new one as soon as this instance has said so', async () => {
    const { api, departure } = await coldDeparture('next', 20);
    await api.admin('PUT', '/v1/routes/next', routeAt(21));
    expect(await fareOf(departure)).toBe(20);
    await shop.service.settle();
    expect((await statusOf(api, 'next')).status).toBe('ready');
    expect(await fareOf(departure)).toBe(21);
  });

  test('reaches an instance that was told nothing within 30 s', async () => {
    const { departure } = await coldDeparture('told', 30);
    await fareOf(departure);
    await shop.service.putRoute('told', routeAt(31));
    shop.service.clock.now += 30_000;
    expect(await fareOf(departure)).toBe(31);
  });

  test("is never a deleted namesake's, however warm the instance", async () => {
    const { api, departure } = await coldDeparture('namesake', 40);
    await fareOf(departure);
    await shop.service.admin('DELETE', departure.path);
    await shop.service.admin('DELETE', '/v1/routes/namesake');
    await shop.service.admin('PUT', '/v1/routes/namesake', routeAt(41));
    const later = (await shop.open({ route: 'namesake' })).via(api);
    expect(await fareOf(later)).toBe(NOT_READY);
    await shop.service.settle();
    api.intercept = failing(isS3);
    expect(await fareOf(later)).toBe('503 unavailable');
    api.intercept = undefined;
    expect(await fareOf(later)).toBe(41);
  });

  test.each([
    ['seats', { vehicle: { seats: 4 } }],
    ['currency', { currency: 'PLN' }],
    ['stops', { stops: [{ id: 'A' }, { id: 'X' }, { id: 'C' }] }],
  ])('never prices a departure with other %s', async (id, changes) => {
    await shop.service.putRoute(id, routeAt(50));
    await fareOf(await shop.open({ route: id }));
    shop.service.clock.now = DEPARTS + HOUR;
    await shop.service.admin('PUT', `/v1/routes/${id}`, routeAt(51, changes));
    const departure = await shop.open({ route: id, departsAt: iso(DEPARTS + 48 * HOUR) });
    expect(await fareOf(departure)).toBe(NOT_READY);
    await shop.service.settle();
    expect(await fareOf(departure)).toBe(51);
  });
});

describe('the cache', () => {
  test('loads a table once however many ask, and then reads only the pointer, every 30 s', async () => {
    const { api, departure } = await coldDeparture('crowd', 60);
    const pointerReads = () => api.calls.filter(({ input }) => input.Key?.pk?.S === 'route#crowd').length;
    expect(new Set(await Promise.all(Array(20).fill(departure).map(fareOf)))).toEqual(new Set([60]));
    expect(api.calls.filter(isS3)).toHaveLength(1);

    api.calls = [];
    shop.service.clock.now += 29_999;
    await fareOf(departure);
    expect(pointerReads()).toBe(0);
    shop.service.clock.now += 1;
    await fareOf(departure);
    await fareOf(departure);
    expect([pointerReads(), api.calls.filter(isS3).length]).toEqual([1, 0]);
  });

  test('drops the table that was used longest ago when memory is short', async () => {
    const api = shop.service.newInstance({ AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '3' });
    for (const id of ['wide1', 'wide2']) {
      await shop.service.putRoute(id, smallRoute({ name: id, vehicle: { seats: 150 }, occupancy: { kind: 'legs' } }));
    }
    for (const id of ['wide1', 'wide1', 'wide2', 'wide2', 'wide1']) {
      expect((await api.services.tables.pricer(id)).memoryBytes).toBeGreaterThan(2 ** 19);
    }
    expect(api.calls.filter(loadsTable)).toHaveLength(3);
  });

  test('keeps warm quotes going with S3 down, even past a new revision', async () => {
    const { api, departure } = await coldDeparture('outage', 70);
    await fareOf(departure);
    api.intercept = failing(isS3);
    shop.service.clock.now += HOUR;
    expect(await fareOf(departure)).toBe(70);

    await shop.service.putRoute('outage', routeAt(71));
    shop.service.clock.now += HOUR;
    api.calls = [];
    expect([await fareOf(departure), await fareOf(departure)]).toEqual([70, 70]);
    expect(api.calls.filter(isS3)).toHaveLength(1);
    api.intercept = undefined;
    shop.service.clock.now += 10_000;
    expect(await fareOf(departure)).toBe(71);
  });

  test('keeps warm quotes going when S3 hangs, and leaves no download running', async () => {
    const { api, departure } = await coldDeparture('hang', 75);
    await fareOf(departure);
    await shop.service.putRoute('hang', routeAt(76));
    shop.service.clock.now += HOUR;
    const stalling = createServer((_, response) => response.writeHead(200, { 'content-length': 100 }).write('half'));
    const port = Number(new URL(await listenOnLoopback(stalling)).port);
    const hungUp = once(stalling, 'request').then(([, response]) => once(response, 'close'));
    const detour = (next) => (args) => next({ ...args, request: Object.assign(args.request, { port }) });
    api.clients.s3.middlewareStack.add(detour, { step: 'build' });
    expect(await fareOf(departure)).toBe(75);
    await hungUp;
    await closeServer(stalling);
  });

  test("doesn't take S3 being down for a lost table", async () => {
    const { api, departure } = await coldDeparture('cold', 80);
    api.intercept = failing(isS3);
    expect(await fareOf(departure)).toBe('503 unavailable');
    api.intercept = undefined;
    expect(await fareOf(departure)).toBe(80);
    expect(shop.service.events).toEqual([]);
  });
});

test('a table of the first release goes on selling, and is solved anew once, whoever loads it', async () => {
  const service = await startOnRelease();
  try {
    const { items } = (await service.admin('GET', '/v1/routes')).body;
    const { id } = items.find(({ status, learn, seats }) => status === 'ready' && !learn && seats < 10);
    service.events.length = 0;
    for (const api of [service, service.newInstance()])
      expect((await api.services.tables.pricer(id)).outdated).toBe(true);
    expect(service.jobs()).toEqual([{ kind: 'solve', id }]);
    await service.settle();
    service.clock.now += 1_000;
    expect((await service.services.tables.pricer(id)).outdated).toBe(false);
    expect(service.jobs()).toEqual([]);
  } finally {
    await service.close();
  }
});

describe('a damaged table', () => {
  test.each(['missing', 'truncated', 'flipped'])('that is %s gives 503 and one job, which mends it', async (damage) => {
    const { departure } = await coldDeparture(damage, 90);
    const warm = departure.via(shop.service);
    await fareOf(warm);
    await (await tableOf(shop.service, damage))[damage]();

    const askers = [departure, departure.via(shop.service.newInstance())];
    for (let round = 0; round < 2; round++) {
      expect(new Set(await Promise.all([...askers, ...askers].map(fareOf)))).toEqual(new Set([NOT_READY]));
    }
    expect(shop.service.events).toHaveLength(1);
    expect((await statusOf(shop.service, damage)).status).toBe('solving');
    expect(await fareOf(warm)).toBe(90);
    await shop.service.settle();
    expect(await fareOf(departure)).toBe(90);
    expect(await statusOf(shop.service, damage)).toMatchObject({ revision: 1, status: 'ready' });
  });

  test('that cannot be solved again shows as failed, and starts no more jobs', async () => {
    const { departure } = await coldDeparture('hopeless', 100);
    await (await tableOf(shop.service, 'hopeless')).missing();
    await fareOf(departure);
    await shop.service.solver.solve(shop.service.events.shift(), lambdaContext({ remainingMs: 0 }));
    shop.service.clock.now += HOUR;
    expect(await fareOf(departure)).toBe(NOT_READY);
    expect((await statusOf(shop.service, 'hopeless')).status).toBe('failed');
    expect(shop.service.events).toEqual([]);
  });

  test('of the last good revision is solved again although the latest one fails', async () => {
    const { departure } = await coldDeparture('fallback', 110);
    await shop.service.admin('PUT', '/v1/routes/fallback', routeAt(111));
    const { latest } = await shop.service.services.catalogue.get('fallback');
    await shop.service.storage.s3.send(
      new PutObjectCommand({
        Bucket: shop.service.storage.bucketName,
        Key: `routes/${latest.document}.v1.json`,
        Body: '{}',
      }),
    );
    await shop.service.settle();
    await (await tableOf(shop.service, 'fallback')).flipped();
    expect(await fareOf(departure)).not.toBe(110);
    await shop.service.settle();
    expect(await fareOf(departure)).toBe(110);
    expect(await statusOf(shop.service, 'fallback')).toMatchObject({ status: 'failed', readyRevision: 1 });
  });
});
