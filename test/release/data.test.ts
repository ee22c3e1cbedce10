// What users stored with the first release opens whole, and goes on selling.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { refit } from '../../lib/learning/nightly/refit.ts';
import { clockAt, startServe } from '../support/serve.ts';
import { outcome } from '../support/shop.ts';
import { KEYS, releasedFolder, sample, WRITTEN_AT } from './samples.ts';
import { startOnRelease } from './service.ts';

const { reads, bookings, quotes, expired, fares, search, log } = sample('answers');
const PATIENT = { timeout: 45_000, interval: 100 };

/** As after an upgrade on AWS, where the first requests find the data just as it was left. */
const inProcess = () => startOnRelease({ refit });

async function served() {
  const folder = releasedFolder();
  const server = await startServe(folder, { ...clockAt(WRITTEN_AT), FARELINE_ADMIN_KEY: '', FARELINE_SALES_KEY: '' });
  await server.welcomed();
  const withKey = (key) => async (method, path, body?, more?) => {
    const headers = { authorization: `Bearer ${key}`, ...more };
    const response = await fetch(server.url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    const isJson = /json/.test(response.headers.get('content-type'));
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  };
  async function close() {
    const { stderr } = await server.stop();
    const { version } = JSON.parse(readFileSync(join(folder, 'fareline.json'), 'utf8'));
    rmSync(folder, { recursive: true });
    expect(stderr).not.toMatch(/error|failed|no quote/i);
    expect(version).toBe(2);
  }
  return { admin: withKey(KEYS.admin), sales: withKey(KEYS.sales), settle() {}, close };
}

describe.each([
  ['in this process', inProcess],
  ['through serve', served],
])("the first release's data, %s", (_, open) => {
  let service: Awaited<ReturnType<typeof open>>;
  beforeAll(async () => {
    service = await open();
  });
  afterAll(() => service.close());

  const admin = (...request) => service.admin(...request);
  const sales = (...request) => service.sales(...request);
  const loadsOf = async (id) => (await sales('GET', `/v1/departures/${id}`)).body.loads;
  const answered = (path) => reads.find((read) => read.path === path);
  const settled = async (id) => {
    await service.settle();
    return (await admin('GET', `/v1/routes/${id}`)).body;
  };

  // The reads come first, and the writes build on each other.

  test('every route, revision, departure, booking and page reads as it did, under the same cursors and ETags', async () => {
    for (const { path, etag, answer } of reads) {
      const { body, headers } = await admin('GET', path);
      expect(body, path).toMatchObject(answer);
      if (etag) expect(headers.get('etag'), path).toBe(etag);
    }
    const { items } = (await sales('POST', '/v1/searches', search)).body;
    expect(items).toMatchObject([{ departure: 'windows-51', available: true }]);
    expect(outcome(await admin('GET', '/v1/routes/deleted'))).toBe('404 not-found');
  });

  test('the quote log has all of its rows', async () => {
    const rows = (csv) => parse(csv, { columns: true });
    expect(rows((await admin('GET', '/v1/routes/legs/log')).text)).toMatchObject(rows(log));
  });

  test('fares under every occupancy are what they were, but for the minutes that have passed', async () => {
    for (const [id, before] of Object.entries(fares)) {
      const { items } = (await admin('GET', `/v1/departures/${id}/fares`)).body;
      const near = ({ from, to, available, price }) => ({
        from,
        to,
        available,
        ...(price && { price: { amount: expect.closeTo(price.amount, -1) } }),
      });
      expect(items, id).toMatchObject(before.map(near));
    }
  });

  test('repeating the request that made a booking gives that booking, also a pruned one, and takes no seat', async () => {
    for (const [name, { id, path, body }] of Object.entries(bookings)) {
      const repeated = await (body.key ? admin : sales)('POST', path, body);
      expect(repeated, name).toMatchObject({ status: 200, body: answered(`/v1/bookings/${id}`).answer });
    }
    expect([await loadsOf('legs-1'), await loadsOf('legs-pruned')]).toEqual([
      [4, 4, 2],
      [1, 1, 1],
    ]);
  });

  test('a quote books once at its price under every occupancy, unless it has expired', async () => {
    for (const [route, { quote, total }] of Object.entries(quotes)) {
      const [first, second, third] = await loadsOf(`${route}-1`);
      expect(await sales('POST', '/v1/bookings', { quote }), route).toMatchObject({ status: 201, body: { total } });
      expect(outcome(await sales('POST', '/v1/bookings', { quote })), route).toBe('200');
      expect(await loadsOf(`${route}-1`), route).toEqual([first + 1, second + 1, third]);
    }
    expect(outcome(await sales('POST', '/v1/bookings', { quote: expired.quote }))).toBe('410 quote-expired');
  });

  test('bookings are confirmed and cancelled by their ids, and their seats are sold again up to the last', async () => {
    const act = (as, name, action) => as('POST', `/v1/bookings/${bookings[name].id}/${action}`);
    expect((await act(sales, 'held', 'confirm')).body.status).toBe('confirmed');
    expect(outcome(await act(sales, 'lapsed', 'confirm'))).toBe('409 hold-expired');
    expect(outcome(await act(sales, 'pruned', 'confirm'))).toBe('409 booking-cancelled');
    expect((await act(sales, 'confirmed', 'cancel')).body.status).toBe('cancelled');
    expect((await act(admin, "operator's", 'cancel')).body.status).toBe('cancelled');
    expect(await loadsOf('legs-1')).toEqual([2, 3, 2]);

    const ask = async () => (await sales('POST', '/v1/quotes', { departure: 'legs-1', from: 'A', to: 'D' })).body.quote;
    const outcomes = [];
    for (const quote of await Promise.all([ask(), ask(), ask(), ask()])) {
      outcomes.push(outcome(await sales('POST', '/v1/bookings', { quote })));
    }
    expect(outcomes).toEqual(['201', '201', '201', '409 sold-out']);
    expect(await loadsOf('legs-1')).toEqual([5, 6, 5]);
  });

  test("the operator's settings hold, and are edited under their ETag", async () => {
    const ask = async (departure, to) => (await sales('POST', '/v1/quotes', { departure, from: 'A', to })).body;
    expect((await ask('legs-set', 'B')).reason).toBe('closed');
    expect((await ask('legs-set', 'C')).price.amount).toBe(3_000);
    expect((await ask('legs-closed', 'C')).reason).toBe('closed');
    expect((await ask('legs-gone', 'C')).reason).toBe('departed');

    const path = '/v1/departures/legs-set';
    const { etag, answer } = answered(path);
    expect((await admin('PATCH', path, { seats: 5 }, { 'If-Match': etag })).body).toMatchObject({
      ...answer,
      seats: 5,
      capacity: 5,
    });
    expect(outcome(await admin('DELETE', '/v1/departures/legs-pruned'))).toBe('409 seats-in-use');
  });

  test('its stops and departures are found by what came later: lists of all routes, journeys and orders', async () => {
    expect((await sales('GET', '/v1/stops')).body.items.map(({ id }) => id)).toContain('zakopane');
    const period = { after: '2030-01-03T00:00:00Z', before: '2030-01-03T00:30:00Z' };
    const departures = ['auto-1', 'automaton-1', 'learning-1', 'legs-1', 'segments-1', 'windows-1'];
    const listed = (await sales('GET', `/v1/departures?${new URLSearchParams(period)}`)).body.items;
    expect(listed.map(({ id }) => id).sort()).toEqual(departures);
    const { items } = (await sales('POST', '/v1/journeys', { from: 'A', to: 'B', maxChanges: 0, ...period })).body;
    const rides = items.map(({ rides: [ride] }) => ride);
    expect(rides.map(({ departure }) => departure).sort()).toEqual(departures);
    const { quote } = rides.find(({ departure }) => departure === 'learning-1');
    expect(await sales('POST', '/v1/orders', { quotes: [quote] })).toMatchObject({
      status: 201,
      body: { status: 'confirmed' },
    });
  });

  test('the job that was pending runs, and an earlier revision is restored', async () => {
    await expect.poll(() => settled('pending'), PATIENT).toMatchObject({ revision: 1, status: 'ready' });
    await admin('POST', '/v1/routes/legs/revisions/2/restore');
    const { route } = answered('/v1/routes/legs/revisions/2').answer;
    await expect.poll(() => settled('legs'), PATIENT).toMatchObject({ revision: 4, status: 'ready', route });
  });

  test('learning goes on from the quotes that it had not yet used', async () => {
    expect(answered('/v1/routes/learning').answer).toMatchObject({ revision: 2, author: 'learning' });
    await admin('POST', '/v1/routes/learning/recompute');
    await expect
      .poll(() => settled('learning'), PATIENT)
      .toMatchObject({ revision: 3, author: 'learning', status: 'ready' });
  });
});
