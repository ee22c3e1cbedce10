import { describe, expect, test } from 'vitest';
import { START, smallRoute } from '../../support/service.ts';
import { counter, DEPARTS, euros, expectConsistent, HOUR, iso, MINUTE, outcome, useShop } from '../../support/shop.ts';

const shop = useShop({ listed: smallRoute() });

const settings = { route: 'small', departsAt: '2030-01-03T01:00:00+01:00' };
const stops = ['A', 'B', 'C'].map((id, i) => ({
  id,
  arrivesAt: iso(DEPARTS + 10 * i * MINUTE),
  leavesAt: iso(DEPARTS + 10 * i * MINUTE),
}));
const etagOf = ({ headers }) => headers.get('etag');

test('PUT creates and then replaces the settings, and the bookings stay', async () => {
  const { admin, sales } = shop.service;
  const departure = counter(shop.service, 'constructor');
  const controls = {
    demandFactor: 1.5,
    seats: 2,
    closed: false,
    overrides: [{ from: 'A', to: 'C', minPrice: 30, closed: false }],
  };
  const created = await admin('PUT', departure.path, { ...settings, ...controls });
  expect(created.status).toBe(201);
  expect(created.body).toEqual({
    id: 'constructor',
    ...settings,
    ...controls,
    capacity: 2,
    currency: 'EUR',
    stops,
    inferredDemandFactor: 1.5,
    loads: [0, 0],
    revenue: euros(0),
  });
  expect((await departure.get()).body).toEqual(created.body);

  await departure.sell('B', 'C');
  const replaced = await admin('PUT', departure.path, settings);
  expect(replaced).toMatchObject({ status: 200, body: { revenue: euros(500) } });
  expect((await sales('GET', departure.path)).body).toEqual({
    id: 'constructor',
    ...settings,
    capacity: 3,
    currency: 'EUR',
    stops,
    loads: [0, 1],
  });
});

test('PATCH keeps what it leaves out, replaces lists whole, and removes by null', async () => {
  const departure = await shop.open({ seats: 2, demandFactor: 2, overrides: [{ from: 'A', to: 'B', closed: true }] });
  const overrides = [{ from: 'B', to: 'C', maxPrice: 9.5 }];
  const { body } = await departure.patch(
    { seats: null, overrides },
    { 'Content-Type': 'application/merge-patch+json' },
  );
  expect(body).toMatchObject({ demandFactor: 2, overrides, capacity: 3 });
  expect(body).not.toHaveProperty('seats');
  expect((await departure.patch({})).body).toEqual(body);
});

test('the ETag changes with the settings, and neither with sales nor with a write that changes nothing', async () => {
  const { admin } = shop.service;
  const departure = await shop.open({ ...settings, overrides: [{ to: 'B', from: 'A', closed: true }] });
  const etag = etagOf(await departure.get());
  await departure.cancel((await departure.buy()).body);
  expect(etagOf(await departure.patch({ overrides: [{ closed: true, from: 'A', to: 'B' }] }))).toBe(etag);

  const edited = await departure.patch({ closed: true }, { 'If-Match': etag });
  expect([edited.status, etagOf(edited)]).toEqual([200, etagOf(await departure.get())]);
  const refused = [
    await departure.patch({ closed: false }, { 'If-Match': etag }),
    await admin('PUT', departure.path, settings, { 'If-Match': etag }),
    await admin('DELETE', departure.path, undefined, { 'If-Match': etag }),
    await admin('PUT', departure.path, settings, { 'If-None-Match': '*' }),
    await admin('PUT', '/v1/departures/absent', settings, { 'If-Match': '*' }),
  ];
  expect(new Set(refused.map(outcome))).toEqual(new Set(['412 precondition-failed']));
  expect((await departure.get()).body).toEqual({ ...edited.body, inferredDemandFactor: 1 });
});

test('a vehicle shrinks down to its highest load, in which expired holds do not count', async () => {
  const departure = await shop.open();
  await departure.sell('A', 'B');
  await departure.buy('A', 'C', { holdSeconds: 60 });
  expect((await departure.patch({ seats: 1 })).body).toMatchObject({
    code: 'seats-in-use',
    detail: '2 seats are taken from "A" to "B", which is more than 1',
  });
  shop.service.clock.now += MINUTE;
  expect(outcome(await departure.patch({ seats: 1 }))).toBe('200');
  expect((await expectConsistent(departure)).loads).toEqual([1, 0]);
});

test('only a departure that was never booked is deleted, and its quotes and ETag die with it', async () => {
  const { admin } = shop.service;
  const departure = await shop.open();
  const [token, etag] = [await departure.token(), etagOf(await departure.get())];
  expect(outcome(await admin('DELETE', departure.path))).toBe('204');
  const gone = [
    await admin('DELETE', departure.path),
    await departure.get(),
    await departure.patch({}),
    await departure.book(token),
  ];
  expect(new Set(gone.map(outcome))).toEqual(new Set(['404 not-found']));

  expect(etagOf(await admin('PUT', departure.path, settings))).not.toBe(etag);
  expect(outcome(await departure.book(token))).toBe('404 not-found');
  await departure.cancel((await departure.buy()).body);
  expect(outcome(await admin('DELETE', departure.path))).toBe('409 seats-in-use');
});

test('departures are listed by instant, whatever their offsets, in pages and periods', async () => {
  const { admin, sales } = shop.service;
  const times = {
    c: '2030-03-01T10:00:00+02:00',
    a: '2030-03-01T09:00:00Z',
    b: '2030-03-01t09:00:00z',
    d: '2030-02-28T23:00:00-11:00',
  };
  for (const [id, departsAt] of Object.entries(times))
    await admin('PUT', `/v1/departures/${id}`, { route: 'listed', departsAt });
  const list = async (query) => (await sales('GET', `/v1/departures?route=listed&${query}`)).body;
  const ids = ({ items }) => items.map(({ id }) => id).join('');

  const page = await list('limit=2');
  const rest = await list(`limit=2&cursor=${page.next}`);
  expect([ids(page), ids(rest), rest.next]).toEqual(['ca', 'bd', undefined]);
  expect(page.items[0]).not.toHaveProperty('revenue');
  expect(ids(await list('after=2030-03-01T10:00:00+01:00&before=2030-03-01T10:00:00Z'))).toBe('ab');
  expect(ids(await list(`cursor=${page.next}&before=2030-03-01T08:30:00Z`))).toBe('');
  expect(ids(await list('after=0001-01-01T00:00:00Z&before=9999-12-31T23:59:59-12:00'))).toBe('cabd');
  await admin('PATCH', '/v1/departures/c', { departsAt: '2030-03-02T00:00:00Z' });
  expect(ids(await list(''))).toBe('abdc');
});

describe('a departure and its route', () => {
  test('a departure is created and booked by the operator while its route is being solved', async () => {
    await shop.service.admin('PUT', '/v1/routes/fresh', smallRoute());
    const departure = await shop.open({ route: 'fresh' });
    expect(outcome(await departure.sell())).toBe('201');
    const early = await departure.ask();
    expect([outcome(early), early.headers.has('retry-after')]).toEqual(['503 route-not-ready', true]);
    await shop.service.settle();
    expect(outcome(await departure.buy())).toBe('201');
  });

  test("a replacement keeps the departure's route", async () => {
    const departure = await shop.open();
    expect(outcome(await shop.service.admin('PUT', departure.path, { ...settings, route: 'listed' }))).toBe(
      '409 route-in-use',
    );
    expect(outcome(await shop.service.admin('PUT', '/v1/departures/x', { ...settings, route: 'absent' }))).toBe(
      '404 not-found',
    );
  });

  test("fare limits that leave no price are refused, unless the route's own have changed under them", async () => {
    const limited = (limits) =>
      smallRoute({
        pricing: { priceStep: 0.5 },
        relations: smallRoute().relations.map((one) => ({ ...one, ...limits })),
      });
    await shop.service.putRoute('limited', limited({ minPrice: 10, maxPrice: 15 }));
    const departure = await shop.open({ route: 'limited' });
    const limit = (limits) => departure.patch({ overrides: [{ from: 'A', to: 'C', ...limits }] });
    for (const [limits, detail] of [
      [{ minPrice: 16 }, "minPrice: is 16, above the route's maxPrice of 15; set a maxPrice too"],
      [{ maxPrice: 9 }, "maxPrice: is 9, below the route's minPrice of 10; set a minPrice too"],
      [
        { minPrice: 11.99, maxPrice: 11.99 },
        'minPrice: prices are multiples of 0.5, and there is none from 11.99 to 11.99',
      ],
    ]) {
      expect((await limit(limits)).body).toMatchObject({ code: 'invalid-request', detail: `overrides[0].${detail}` });
    }
    for (const limits of [{ minPrice: 16, maxPrice: 16 }, { minPrice: 11.99, maxPrice: 12.01 }, { minPrice: 15 }]) {
      expect(outcome(await limit(limits))).toBe('200');
    }
    await shop.service.putRoute('limited', limited({ maxPrice: 12 }));
    expect(outcome(await limit({ minPrice: 15, closed: true }))).toBe('200');
  });

  test('an override stays editable after its relation has left the route', async () => {
    await shop.service.putRoute('thinned');
    const overrides = [{ from: 'A', to: 'B', closed: true }];
    const departure = await shop.open({ route: 'thinned', overrides });
    await shop.service.putRoute('thinned', smallRoute({ relations: smallRoute().relations.slice(1) }));
    expect(outcome(await departure.patch({ overrides: [...overrides, { from: 'A', to: 'C', minPrice: 1 }] }))).toBe(
      '200',
    );
  });

  test("a past departure is never priced by another vehicle's table, and comes back only if it was never booked", async () => {
    await shop.service.putRoute('rebuilt');
    const past = { route: 'rebuilt', departsAt: iso(START - 24 * HOUR) };
    const [booked, unbooked] = [await shop.open(past), await shop.open(past)];
    const { body: booking } = await booked.sell();
    await shop.service.putRoute('rebuilt', smallRoute({ currency: 'PLN', vehicle: { seats: 5 } }));

    expect((await booked.ask()).body.reason).toBe('departed');
    expect(outcome(await booked.patch({ departsAt: iso(DEPARTS) }))).toBe('409 route-in-use');
    expect((await booked.cancel(booking)).body).toMatchObject({ ...booking, status: 'cancelled' });
    expect(await unbooked.patch({ departsAt: iso(DEPARTS) })).toMatchObject({ status: 200, body: { capacity: 5 } });
    expect((await unbooked.buy()).body.price.currency).toBe('PLN');
  });

  test('a past departure outlives its route', async () => {
    await shop.service.putRoute('ended');
    const departure = await shop.open({ route: 'ended', departsAt: iso(START - 24 * HOUR) });
    expect(outcome(await shop.service.admin('DELETE', '/v1/routes/ended'))).toBe('204');
    expect((await departure.ask()).body.reason).toBe('departed');
    expect(outcome(await departure.sell())).toBe('201');
    expect((await expectConsistent(departure)).loads).toEqual([1, 1]);
  });
});
