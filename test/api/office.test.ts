import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { allEvents, dieAt, fareOf, orderDesk } from '../support/orders.ts';
import { START, smallRoute } from '../support/service.ts';
import { DEPARTS, euros, HOUR, iso, MINUTE, outcome, useShop } from '../support/shop.ts';

const { relations } = smallRoute();
const shop = useShop({
  reported: smallRoute({ vehicle: { seats: 60 }, relations: relations.map((one) => ({ ...one, usualFare: 12.5 })) }),
});

const withKey =
  (key, api = shop.service) =>
  (method, path, body?) =>
    api.request(method, path, body, { Authorization: `Bearer ${key}` });
const makeKey = async (name, role) => (await shop.service.admin('POST', '/v1/keys', { name, role })).body;

const as = {};
beforeAll(async () => {
  for (const role of ['admin', 'sales', 'clerk', 'viewer'])
    as[role] = withKey((await makeKey(`${role} desk`, role)).key);
});

describe('roles', () => {
  const FOR_SALES = [
    /^POST \/v1\/(quotes|searches|journeys|calendars|bookings|orders)/,
    /^GET \/v1\/(bookings|orders)/,
    /^GET \/v1\/(departures(\/\{id\})?|stops|routes\/\{id\}\/stops|events|me|terms|health|openapi.json)$/,
    /^DELETE \/v1\/orders\/\{id\}\/contact$/,
  ];
  const MAY = {
    admin: [/./],
    sales: FOR_SALES,
    clerk: [...FOR_SALES, /^(GET|POST) \/v1\/departures\/\{id\}\/(bookings|passengers)$/],
    viewer: [/^GET (?!\/v1\/keys)/, /^POST \/v1\/(calendars|rules\/\{id\}\/preview)$/],
  };

  test('every operation of the OpenAPI document lets in exactly the roles that may do it, and says so', async () => {
    const { paths } = (await shop.service.request('GET', '/v1/openapi.json')).body;
    for (const [path, methods] of Object.entries(paths)) {
      for (const [method, { security }] of Object.entries(methods)) {
        const operation = `${method.toUpperCase()} ${path}`;
        for (const [role, patterns] of Object.entries(MAY)) {
          const { status } = await as[role](method.toUpperCase(), path.replaceAll(/\{\w+\}/g, '1'));
          const isDocumented = security.length === 0 || security.some((scheme) => `${role}Key` in scheme);
          const may = patterns.some((pattern) => pattern.test(operation));
          expect([status !== 403, isDocumented], `${role}: ${operation}`).toEqual([may, may]);
        }
      }
    }
  });

  test('a viewer sees revenue and previews of prices, and a clerk no revenue', async () => {
    const { id, path } = await shop.open();
    expect((await as.viewer('GET', path)).body.revenue).toEqual(euros(0));
    expect(Object.keys((await as.clerk('GET', path)).body).filter((name) => /revenue|inferred/.test(name))).toEqual([]);
    const ask = (preview) => as.viewer('POST', '/v1/quotes', { departure: id, from: 'A', to: 'C', preview });
    expect([await ask(true), await ask(false)].map(outcome)).toEqual(['200', '403 forbidden']);
  });
});

test('a key is shown once, is not stored, and stops working within 30 seconds of being revoked', async () => {
  const { admin } = shop.service;
  const { key, ...made } = await makeKey('Night desk', 'clerk');
  expect(JSON.stringify(shop.service.calls)).not.toContain(key.slice(-20));
  expect((await admin('GET', '/v1/keys')).body.items).toContainEqual(made);
  const elsewhere = withKey(key, shop.other);
  expect((await elsewhere('GET', '/v1/me')).body).toEqual({ actor: 'Night desk', role: 'clerk' });
  expect(outcome(await withKey(key.slice(0, -1) + (key.endsWith('A') ? 'B' : 'A'))('GET', '/v1/me'))).toBe(
    '401 unauthorized',
  );

  expect(outcome(await admin('DELETE', `/v1/keys/${made.id}`))).toBe('204');
  expect(outcome(await withKey(key)('GET', '/v1/me'))).toBe('401 unauthorized');
  shop.service.clock.now += 30_000;
  expect(outcome(await elsewhere('GET', '/v1/me'))).toBe('401 unauthorized');
  expect((await admin('GET', '/v1/keys')).body.items).not.toContainEqual(made);
  const events = await allEvents(admin, { subject: `keys/${made.id}` });
  expect(events.map(({ type }) => type)).toEqual(['key.created', 'key.deleted']);
});

describe('events', () => {
  test('tell who changed what, and a booking site only what its passengers need', async () => {
    const { id, path } = await shop.open();
    const subject = `departures/${id}`;
    await as.admin('PATCH', path, { departsAt: iso(DEPARTS + HOUR), demandFactor: 2, ...fareOf(9) });
    await as.admin('PATCH', path, { demandFactor: 2 });
    await as.admin('POST', `${path}/cancel`);
    await as.admin('DELETE', path);

    const events = await allEvents(as.viewer, { subject });
    expect(events.map(({ type }) => type.split('.')[1])).toEqual(['created', 'changed', 'cancelled', 'deleted']);
    const moved = { before: { departsAt: iso(DEPARTS) }, after: { departsAt: iso(DEPARTS + HOUR) } };
    expect(events[1]).toMatchObject({
      at: iso(START),
      actor: 'admin desk',
      subject,
      change: { ...moved, after: { demandFactor: 2, ...fareOf(9) } },
    });
    const forSales = [{ ...events[1], change: moved }, events[2]];
    expect(await allEvents(as.sales, { subject })).toEqual(forSales);
    expect(await allEvents(as.clerk)).toEqual(forSales);
    expect((await as.viewer('GET', '/v1/events?order=newest&limit=1')).body.items).toEqual([events[3]]);
  });

  test('reach a reader who is already past their time, if their process died after the change', async () => {
    const [first, second] = [await shop.open(), await shop.open()];
    dieAt(shop.other, ({ command }) => command === 'PutItem');
    await first.via(shop.other).patch({ seats: 1 });
    shop.service.clock.now += 1_000;
    await second.patch({ seats: 2 });
    const { next } = (await as.sales('GET', '/v1/events')).body;
    shop.service.clock.now += MINUTE;
    for (let i = 0; i < 2; i++) await shop.service.schedule({ sweep: true });
    expect((await as.sales('GET', `/v1/events?cursor=${next}`)).body.items).toMatchObject([
      { subject: `departures/${first.id}`, at: iso(START) },
    ]);
  });
});

test('passengers are listed by boarding stop, with their live seats, in pages', async () => {
  const desk = orderDesk(shop.service);
  const departure = await shop.open({ seats: 6 });
  await departure.sell('B', 'C', { reference: 'cash' });
  await departure.cancel((await departure.buy()).body);
  const order = await desk.buy([departure], { passengers: { adult: 3 }, name: 'Synthetic', contact: '555' });
  await desk.cancel(order, [order.tickets[0]]);
  const page = (await as.clerk('GET', `${departure.path}/passengers?limit=1`)).body;
  const rest = (await as.clerk('GET', `${departure.path}/passengers?cursor=${page.next}`)).body;
  expect([...page.items, ...rest.items]).toMatchObject([
    { from: 'A', to: 'C', seats: 2, code: order.code, name: 'Synthetic', contact: '555' },
    { from: 'B', to: 'C', seats: 1, reference: 'cash' },
  ]);
  expect(rest.next).toBeUndefined();
});

describe('the sales report', () => {
  async function report(query) {
    const pages = [];
    for (let search = `?${query}`; search; ) {
      const { text, headers } = await as.viewer('GET', `/v1/reports/sales${search}`);
      pages.push(parse(text, { columns: true }));
      search = /<(.+)>/.exec(headers.get('link') ?? '')?.[1];
    }
    return pages;
  }

  test('has what was ever confirmed, sums to the revenue, and keeps text as text', async () => {
    const desk = orderDesk(shop.service);
    const departsAt = '2030-07-01T08:00:00Z';
    const [first, second] = [
      await shop.open({ route: 'reported', departsAt, ...fareOf(10) }),
      await shop.open({ departsAt, ...fareOf(15) }),
    ];
    const order = await desk.buy([first], { passengers: { adult: 3 }, reference: '=1+1,"x"' });
    await desk.cancel(order, [order.tickets[0]]);
    await desk.exchange(order, [order.tickets[1]], [await second.token()]);
    await first.cancel((await first.buy('A', 'C', { holdSeconds: 60 })).body);
    await first.buy('A', 'C', { holdSeconds: 60 });
    await as.clerk('POST', `${first.path}/bookings`, { key: 'k', from: 'B', to: 'C', seats: 2, price: euros(350) });

    const period = `after=${departsAt}&before=2030-07-02T00:00:00Z`;
    const [rows] = await report(`${period}&route=reported`);
    expect(rows[0]).toEqual({
      ...{ departure: first.id, route: 'reported', boards_at: '2030-07-01T10:00:00+02:00', from: 'A', to: 'C' },
      ...{ type: 'adult', seats: '1', total: '10.00', refund: '10.00', currency: 'EUR', usual_fare: '12.50' },
      ...{ status: 'cancelled', sold_at: '2030-01-01T01:00:00+01:00', ended_at: '2030-01-01T01:00:00+01:00' },
      ...{ booking: order.tickets[0].booking, order: order.id, reference: `'=1+1,"x"`, actor: 'sales' },
    });
    expect(rows.slice(1)).toMatchObject([
      { status: 'exchanged', refund: '10.00' },
      { status: 'confirmed', refund: '0.00' },
      { seats: '2', total: '7.00', actor: 'clerk desk' },
    ]);

    await as.admin('POST', `${first.path}/cancel`, { moveTo: second.id });
    const [all] = await report(period);
    for (const departure of [first, second]) {
      const net = all.reduce(
        (sum, row) => sum + (row.departure === departure.id ? 100 * (row.total - row.refund) : 0),
        0,
      );
      expect(net).toBe((await departure.get()).body.revenue.amount);
    }
    expect((await second.get()).body.revenue).toEqual(euros(2500));
  });

  test('is cut into pages by size, also within a departure, and loses no row', async () => {
    const departsAt = '2030-08-01T08:00:00Z';
    const reference = '\u0001'.repeat(200);
    const passengers = { adult: 20 };
    await shop.service.putRoute(
      'train',
      smallRoute({ vehicle: { seats: 1000 }, occupancy: { kind: 'windows', width: 1 } }),
    );
    const departures = [];
    for (let i = 0; i < 3; i++) departures.push(await shop.open({ route: 'train', departsAt, seats: 1100 }));
    for (const [i, count] of [48, 52, 1].entries()) {
      for (let left = count; left > 0; left -= 4) {
        await orderDesk(shop.service).buy(new Array(Math.min(4, left)).fill(departures[i]), { passengers, reference });
      }
    }
    const pages = await report(`after=${departsAt}`);
    expect(pages.length).toBe(2);
    expect(pages.flat().length).toBe(101 * 20);
    expect(new Set(pages.flat().map(({ booking }) => booking)).size).toBe(101);
  });
});
