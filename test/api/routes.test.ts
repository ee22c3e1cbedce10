import { describe, expect, test } from 'vitest';
import { START, smallRoute } from '../support/service.ts';
import { DEPARTS, HOUR, iso, MINUTE, outcome, tally, useShop } from '../support/shop.ts';

const shop = useShop();
const put = (id, changes?, headers?) => shop.service.admin('PUT', `/v1/routes/${id}`, smallRoute(changes), headers);
const get = (path) => shop.service.admin('GET', `/v1/routes${path}`);
const remove = (id, headers?) => shop.service.admin('DELETE', `/v1/routes/${id}`, undefined, headers);
const restore = (id, revision, headers?) =>
  shop.service.admin('POST', `/v1/routes/${id}/revisions/${revision}/restore`, undefined, headers);

async function allPages(path, limit) {
  const pages = [(await get(`${path}?limit=${limit}`)).body];
  while (pages.at(-1).next) pages.push((await get(`${path}?limit=${limit}&cursor=${pages.at(-1).next}`)).body);
  return pages.map((page) => page.items);
}

describe('a route', () => {
  test('is solving, then ready, under one ETag, and reads back as it was sent', async () => {
    const accepted = await put('constructor', { name: 'Kraków' });
    expect([accepted.status, accepted.body]).toEqual([202, { id: 'constructor', revision: 1, status: 'solving' }]);
    expect((await get('/constructor')).body.status).toBe('solving');
    await shop.service.settle();
    const { body, headers } = await shop.other.admin('GET', '/v1/routes/constructor');
    expect(body).toMatchObject({ id: 'constructor', revision: 1, status: 'ready', readyRevision: 1 });
    expect(body.route).toEqual(smallRoute({ name: 'Kraków' }));
    expect(headers.get('etag')).toBe(accepted.headers.get('etag'));
  });

  test.each([
    [{ colour: 'red' }, 'colour', /unknown field/],
    [{ vehicle: { seats: 1001 } }, 'vehicle.seats', /at most 1,000/],
    [{ stops: [{ id: 'A' }, { id: 'C' }, { id: 'B' }] }, 'relations[1]', /must come after/],
    [
      { stops: [...'ABCDEFGHIJ'].map((id) => ({ id })), vehicle: { seats: 50 }, occupancy: { kind: 'legs' } },
      'occupancy',
      /too many.*"windows"/,
    ],
  ])('with %j is refused before anything is stored', async (changes, path, message) => {
    const { status, body } = await put('faulty', changes);
    expect([status, body.errors]).toEqual([400, [{ path, message: expect.stringMatching(message) }]]);
    expect(shop.service.calls).toEqual([]);
  });

  test('that does not exist is not found, whatever is asked of it', async () => {
    const answers = await Promise.all([
      ...['', '/stops', '/revisions', '/revisions/1'].map((path) => get(`/absent${path}`)),
      remove('absent'),
      restore('absent', 1),
      shop.service.admin('POST', '/v1/routes/absent/recompute'),
    ]);
    expect(tally(answers)).toEqual({ '404 not-found': 7 });
  });

  test('shows the sales key what is on sale, and nothing of the model', async () => {
    const view = async () => (await shop.service.sales('GET', '/v1/routes/form/stops')).body;
    const { stops, relations } = smallRoute();
    await put('form', { relations: relations.slice(0, 1) });
    expect(await view()).toEqual({
      stops,
      relations: [{ from: 'A', to: 'B' }],
      currency: 'EUR',
      timeZone: 'Europe/Warsaw',
    });
    await shop.service.settle();
    await put('form');
    expect((await view()).relations).toHaveLength(1);
    await shop.service.settle();
    expect((await view()).relations).toHaveLength(3);
  });

  test('is listed once, in order of id, until it is deleted', async () => {
    for (const id of ['list.c', 'list.a', 'list.d', 'list.b', 'list.a']) await put(id);
    expect((await remove('list.c')).status).toBe(204);
    const pages = await allPages('', 2);
    expect(pages.slice(0, -1).every((page) => page.length === 2)).toBe(true);
    const ids = pages.flat().map(({ id }) => id);
    expect(ids.filter((id) => id.startsWith('list.'))).toEqual(['list.a', 'list.b', 'list.d']);
    expect(outcome(await get('/list.c'))).toBe('404 not-found');
    expect(outcome(await remove('list.c'))).toBe('404 not-found');
  });
});

describe('preconditions', () => {
  test('If-None-Match: * creates once, also in a race', async () => {
    const answers = await Promise.all(Array.from({ length: 6 }, () => put('once', {}, { 'If-None-Match': '*' })));
    expect(tally(answers)).toEqual({ 202: 1, '412 precondition-failed': 5 });
  });

  test('of the writers who read the same ETag, one wins', async () => {
    const headers = { 'If-Match': (await put('edited')).headers.get('etag') };
    const answers = await Promise.all([...'abcdef'].map((name) => put('edited', { name }, headers)));
    expect(tally(answers)).toEqual({ 202: 1, '412 precondition-failed': 5 });
    expect((await get('/edited')).body.route.name).toBe('abcdef'[answers.findIndex(({ status }) => status === 202)]);
    expect(outcome(await remove('edited', headers))).toBe('412 precondition-failed');
    expect(outcome(await restore('edited', 1, headers))).toBe('412 precondition-failed');
  });

  test('If-Match takes a list or a star, but no weak tag and no missing route', async () => {
    expect((await put('tags', {}, { 'If-Match': '*' })).status).toBe(412);
    await put('tags');
    expect((await put('tags', {}, { 'If-Match': 'W/"1"' })).status).toBe(412);
    expect((await put('tags', {}, { 'If-Match': '"7", "1"' })).status).toBe(202);
    expect((await remove('tags', { 'If-Match': '*' })).status).toBe(204);
  });

  test("a deleted route's ETag and revisions mean nothing to its namesake", async () => {
    const etag = (await put('reborn')).headers.get('etag');
    await remove('reborn');
    const { revision } = (await put('reborn', {}, { 'If-None-Match': '*' })).body;
    expect((await put('reborn', {}, { 'If-Match': etag })).status).toBe(412);
    expect((await get('/reborn/revisions')).body.items.map((item) => item.revision)).toEqual([revision]);
    expect((await get('/reborn/revisions/1')).status).toBe(404);
  });
});

describe('a route with a departure to come', () => {
  const otherStops = { stops: [...'ABCD'].map((id) => ({ id })) };

  test('keeps its stop ids, seats and currency, and may change the rest', async () => {
    await put('used', { currency: 'PLN' });
    await put('used');
    await shop.open({ route: 'used' });
    const changes = [otherStops, { vehicle: { seats: 4 } }, { currency: 'PLN' }].map((change) => put('used', change));
    expect(tally(await Promise.all([...changes, restore('used', 1), remove('used')]))).toEqual({
      '409 route-in-use': 5,
    });
    const renamed = smallRoute().stops.map((stop) => ({ ...stop, name: `Stop ${stop.id}` }));
    expect((await put('used', { stops: renamed })).body).toMatchObject({ revision: 3 });
  });

  test('is free once the vehicle has left its last boarding stop', async () => {
    await put('leaving');
    await shop.open({ route: 'leaving' });
    shop.service.clock.now = DEPARTS + 10 * MINUTE - 1;
    expect(outcome(await remove('leaving'))).toBe('409 route-in-use');
    shop.service.clock.now += 1;
    expect(outcome(await put('leaving', otherStops))).toBe('202');
    expect(outcome(await remove('leaving'))).toBe('204');
  });
});

describe('revisions', () => {
  test('20 racing uploads are 20 revisions, each with its own document', async () => {
    const upload = (i) =>
      [shop.service, shop.other][i % 2].admin('PUT', '/v1/routes/raced', smallRoute({ name: `${i}` }));
    const answers = await Promise.all(Array.from({ length: 20 }, (_, i) => upload(i)));
    for (const [i, { body }] of answers.entries()) {
      expect((await get(`/raced/revisions/${body.revision}`)).body.route.name).toBe(`${i}`);
    }
    const listed = (await allPages('/raced/revisions', 7)).flat().map(({ revision }) => revision);
    expect(listed).toEqual(Array.from({ length: 20 }, (_, i) => 20 - i));
    await shop.service.settle();
    expect((await get('/raced')).body).toMatchObject({ revision: 20, status: 'ready' });
  });

  test('a write that the SDK repeats after it took effect is one revision, even if another came between', async () => {
    await put('repeated');
    shop.service.intercept = async ({ input }, send) => {
      if (!input.ConditionExpression) return send();
      shop.service.intercept = undefined;
      await send();
      await shop.other.admin('PUT', '/v1/routes/repeated', smallRoute({ name: 'later' }));
      return send();
    };
    expect((await put('repeated', { name: 'mine' }, { 'If-Match': '"1"' })).body).toMatchObject({ revision: 2 });
    expect((await get('/repeated')).body).toMatchObject({ revision: 3, route: { name: 'later' } });
  });

  test('restoring brings a document back as a new revision, and the history says who did what and when', async () => {
    await put('history', { name: 'first' });
    shop.service.clock.now += HOUR;
    await shop.service.services.catalogue.publish('history', smallRoute({ name: 'second' }), { author: 'learning' });
    expect((await restore('history', 1)).body).toEqual({ id: 'history', revision: 3, status: 'solving' });
    expect((await get('/history')).body.route.name).toBe('first');
    expect((await get('/history/revisions')).body).toEqual({
      items: [
        { revision: 3, author: 'operator', createdAt: iso(START + HOUR), restoredFrom: 1 },
        { revision: 2, author: 'learning', createdAt: iso(START + HOUR) },
        { revision: 1, author: 'operator', createdAt: iso(START) },
      ],
    });
    expect(outcome(await restore('history', 4))).toBe('404 not-found');
  });

  test("one list's cursor is refused by another", async () => {
    await Promise.all([put('paged'), put('paged')]);
    const { next } = (await get('/paged/revisions?limit=1')).body;
    expect(outcome(await get(`/small/revisions?cursor=${next}`))).toBe('400 invalid-request');
  });
});
