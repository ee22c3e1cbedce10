// What happens to quotes and bookings when their departure changes under them.
import { QueryCommand } from '@aws-sdk/client-dynamodb';
import { describe, expect, test } from 'vitest';
import { dieAt, fareOf, orderDesk, statusesOf } from '../../support/orders.ts';
import { smallRoute } from '../../support/service.ts';
import {
  DEPARTS,
  euros,
  expectConsistent,
  forcePruning,
  HOUR,
  isLedgerWrite,
  iso,
  MINUTE,
  outcome,
  useShop,
} from '../../support/shop.ts';

const { stops, relations } = smallRoute();
const shop = useShop({
  detour: smallRoute({ stops: stops.toSpliced(1, 0, { id: 'X', minutesAfterStart: 5 }) }),
  express: smallRoute({ stops: [stops[0], stops[2]], relations: [relations[2]] }),
  tiny: smallRoute({ vehicle: { seats: 1 } }),
  zloty: smallRoute({ currency: 'PLN' }),
  inferring: smallRoute({ vehicle: { seats: 10 }, demandSpread: 0.5 }),
});
const cancel = (departure, moveTo?, api = shop.service) =>
  api.admin('POST', `${departure.path}/cancel`, moveTo && { moveTo: moveTo.id });

test('a quote is closed once its relation has been withdrawn from the route', async () => {
  await shop.service.putRoute('thinned');
  const departure = await shop.open({ route: 'thinned' });
  const [gone, kept] = [await departure.token('A', 'B'), await departure.token('A', 'C')];
  await shop.service.putRoute('thinned', smallRoute({ relations: relations.slice(1) }));
  expect([await departure.book(gone), await departure.book(kept)].map(outcome)).toEqual(['409 closed', '201']);
});

test('an instance that still has the route as it was books a quote of its new times', async () => {
  await shop.service.putRoute('slower');
  const departure = await shop.open({ route: 'slower' });
  const stale = departure.via(shop.other);
  const old = await stale.token('B', 'C');
  await shop.service.putRoute(
    'slower',
    smallRoute({ stops: stops.map(({ id }, i) => ({ id, minutesAfterStart: 30 * i })) }),
  );
  expect((await stale.book(await departure.token('B', 'C'))).body.boardsAt).toBe(iso(DEPARTS + 30 * MINUTE));
  expect(outcome(await stale.book(old))).toBe('409 departure-changed');
});

test("the id of an operator's booking can't be made from its key", async () => {
  const [one, other] = [await shop.open(), await shop.open()];
  const [{ body }, { body: twin }] = [
    await one.sell('A', 'C', { key: 'cash' }),
    await other.sell('A', 'C', { key: 'cash' }),
  ];
  for (const id of [body.id.slice(0, -12), twin.id.replace(other.id, one.id)]) {
    expect([await one.read({ id }), await one.cancel({ id })].map(outcome)).toEqual(['404 not-found', '404 not-found']);
  }
  expect(await one.sell('A', 'C', { key: 'cash' })).toMatchObject({ status: 200, body });
});

test('a bigger vehicle sells up to twice the seats', async () => {
  const departure = await shop.open();
  await departure.sell('A', 'C', { seats: 3 });
  await departure.patch({ seats: 6 });
  expect(outcome(await departure.buy('A', 'C', { seats: 3 }))).toBe('201');
  expect((await departure.ask()).body.reason).toBe('sold-out');
});

test('limits that stop sales are answered with warnings, and sound ones with none', async () => {
  const departure = await shop.open();
  const warningsFor = async (limits) =>
    (await departure.patch({ overrides: [{ from: 'A', to: 'C', ...limits }] })).body.warnings;
  expect(await warningsFor({ minPrice: 10, maxPrice: 30 })).toBeUndefined();
  expect(await warningsFor({ minPrice: 40 })).toEqual([
    '"A" to "C" will not sell: a fare of at least 40 is more than anyone is expected to pay.',
  ]);
  expect(await warningsFor({ maxPrice: 0 })).toEqual(['"A" to "C" will not sell: a fare of at most 0 earns nothing.']);
  expect(await warningsFor({ maxPrice: 0.5 })).toEqual([expect.stringContaining('does not sell for now')]);
  expect((await departure.get()).body.warnings).toHaveLength(1);
});

test("a ceiling of 0 still stops sales under a rule's promise to sell, and drags no shorter trip down", async () => {
  await shop.service.putRoute(
    'bounded',
    smallRoute({ pricing: { ordered: true }, relations: relations.map((one) => ({ ...one, usualFare: 20 })) }),
  );
  await shop.service.admin('PUT', '/v1/rules/cap', { routes: ['bounded'], maxFare: 1.5 });
  const [free, stopped] = [
    await shop.open({ route: 'bounded' }),
    await shop.open({ route: 'bounded', overrides: [{ from: 'A', to: 'C', maxPrice: 0 }] }),
  ];
  expect((await stopped.ask()).body.reason).toBe('protected');
  expect((await stopped.ask('A', 'B')).body.price).toEqual((await free.ask('A', 'B')).body.price);
});

describe('inferred demand', () => {
  const inferred = async (departure) => (await departure.get()).body.inferredDemandFactor;

  test('falls with silence, rises with a sale by its chance, and returns when that is cancelled', async () => {
    const departure = await shop.open({ route: 'inferring', ...fareOf(10) });
    shop.service.clock.now += 20 * HOUR;
    // A = 1 / 0.5², and 2 clients were expected. The fare is accepted by three in four.
    expect(await inferred(departure)).toBeCloseTo(4 / (4 + 0.4 * 2), 10);
    const { body } = await departure.buy();
    await departure.sell();
    expect(await inferred(departure)).toBeCloseTo((4 + 0.4 / 0.75) / (4 + 0.4 * 2), 10);
    await departure.cancel(body);
    await departure.sell('A', 'C', { price: euros(2000), demand: true });
    expect(await inferred(departure)).toBeCloseTo((4 + 0.4 * 2) / (4 + 0.4 * 2), 10);
  });

  test('learns nothing from closed hours, or from passengers who were moved there', async () => {
    const [departure, other] = [
      await shop.open({ route: 'inferring', closed: true }),
      await shop.open({ route: 'inferring' }),
    ];
    shop.service.clock.now += 20 * HOUR;
    await departure.patch({ closed: false });
    await other.buy();
    expect((await cancel(other, departure)).body.moved).toHaveLength(1);
    expect(await inferred(departure)).toBe(1);
  });
});

describe('another route', () => {
  test('takes the bookings along with their ids and prices, ended ones too', async () => {
    const departure = await shop.open({ minutes: [0, 10, 20], overrides: [{ from: 'B', to: 'C', minPrice: 3 }] });
    await departure.cancel((await departure.buy('B', 'C')).body);
    await forcePruning(departure);
    await departure.buy('B', 'C');
    await departure.cancel((await departure.buy('A', 'B')).body);
    await orderDesk(shop.service).buy([departure], { holdSeconds: 60 });
    const [before, token] = [await expectConsistent(departure), await departure.token('B', 'C')];

    expect(outcome(await departure.patch({ route: 'detour' }))).toBe('200');
    const after = await expectConsistent(departure);
    expect(after).toMatchObject({
      loads: [1, 1, 2],
      bookings: before.bookings,
      revenue: before.revenue,
      overrides: before.overrides,
    });
    expect((await departure.book(token)).body).toMatchObject({ from: 'B', to: 'C' });
    const listed = async (route) =>
      (await shop.service.sales('GET', `/v1/departures?route=${route}`)).body.items.map(({ id }) => id);
    expect([await listed('detour'), (await listed('small')).includes(departure.id)]).toEqual([[departure.id], false]);
  });

  test('is refused for a missing stop, too few seats or another currency, and names a booking in the way', async () => {
    const departure = await shop.open();
    await departure.sell('A', 'C');
    const { body: booking } = await departure.sell('A', 'B');
    for (const [route, cause] of [
      ['express', booking.id],
      ['tiny', booking.id],
      ['zloty', 'PLN'],
    ]) {
      expect((await departure.patch({ route })).body).toMatchObject({
        code: 'route-in-use',
        detail: expect.stringContaining(cause),
      });
    }
    await departure.cancel(booking);
    expect((await departure.patch({ route: 'express' })).body.loads).toEqual([1]);
    expect((await departure.read(booking)).body).toMatchObject({ from: 'A', to: 'B', status: 'cancelled' });
  });
});

describe('cancelling a departure', () => {
  test('moves those that fit, oldest first, at their prices and with their ids, and refunds the others in full', async () => {
    const desk = orderDesk(shop.service);
    const [broken, spare] = [
      await shop.open({ seats: 6, ...fareOf(10) }),
      await shop.open({ departsAt: iso(DEPARTS + HOUR) }),
    ];
    const [token, unused] = [await broken.token(), await broken.token()];
    const { body: first } = await broken.book(token, { reference: 'first' });
    const second = await desk.buy([broken], { name: 'Synthetic', contact: '555' });
    const tooMany = await desk.buy([broken], { passengers: { adult: 2 } });
    const { body: last } = await broken.sell('A', 'C', { key: 'cash' });

    const { body } = await cancel(broken, spare);
    expect(body).toMatchObject({
      moved: [
        { booking: first.id, reference: 'first' },
        { order: second.id, name: 'Synthetic', contact: '555' },
        { booking: last.id },
      ],
      cancelled: [{ order: tooMany.id, seats: 2, refund: euros(2000) }],
    });
    expect((await cancel(broken)).body).toEqual(body);
    expect((await broken.get()).body).toMatchObject({ cancelled: true, loads: [0, 0], revenue: euros(0) });
    expect(await expectConsistent(spare)).toMatchObject({ loads: [3, 3], revenue: euros(2500) });
    expect((await broken.book(token)).body).toEqual({
      ...first,
      departure: spare.id,
      boardsAt: iso(DEPARTS + HOUR),
      arrivesAt: iso(DEPARTS + 80 * MINUTE),
    });
    expect((await broken.sell('A', 'C', { key: 'cash' })).body).toMatchObject({ id: last.id, departure: spare.id });
    expect((await desk.read(second)).tickets).toMatchObject([{ id: second.tickets[0].id, departure: spare.id }]);
    expect(statusesOf(await desk.read(tooMany))).toEqual(['cancelled', 'cancelled']);

    await broken.patch({ closed: false });
    expect([await broken.book(unused), await broken.sell()].map(outcome)).toEqual(['409 closed', '409 closed']);
    expect((await broken.cancel(first)).body.status).toBe('cancelled');
    expect((await spare.get()).body.loads).toEqual([2, 2]);
  });

  test('moves a hold as a hold', async () => {
    const [broken, spare] = [await shop.open(), await shop.open({ route: 'detour' })];
    const { body: held } = await broken.buy('B', 'C', { holdSeconds: 60 });
    await cancel(broken, spare);
    expect((await broken.read(held)).body).toEqual({ ...held, departure: spare.id });
    await broken.confirm(held);
    expect((await spare.get()).body).toMatchObject({ loads: [0, 0, 1], revenue: held.total });
  });

  test('changes nothing if the other departure is no use', async () => {
    const departure = await shop.open();
    const answers = [departure, { id: 'absent' }, await shop.open({ route: 'zloty' })].map((target) =>
      cancel(departure, target),
    );
    expect((await Promise.all(answers)).map(outcome)).toEqual([
      '400 invalid-request',
      '404 not-found',
      '400 invalid-request',
    ]);
    expect(outcome(await departure.buy())).toBe('201');
  });

  test('moves nobody who is still to travel to a departure that has left', async () => {
    const [departure, gone] = [await shop.open(), await shop.open({ departsAt: iso(DEPARTS - 72 * HOUR) })];
    expect(outcome(await cancel(departure, gone))).toBe('409 departed');
    expect(outcome(await departure.buy())).toBe('201');
  });

  test('lets its route be deleted', async () => {
    await shop.service.putRoute('withdrawn');
    const departures = [
      await shop.open({ route: 'withdrawn' }),
      await shop.open({ route: 'withdrawn', departsAt: iso(DEPARTS + HOUR) }),
    ];
    const answers = [];
    for (const departure of departures) {
      await departure.sell();
      await cancel(departure);
      answers.push(await shop.service.admin('DELETE', '/v1/routes/withdrawn'));
    }
    expect(answers.map(outcome)).toEqual(['409 route-in-use', '204']);
  });

  test('is finished by the sweep if it is cut off', async () => {
    const departure = await shop.open();
    await departure.sell();
    dieAt(shop.other, isLedgerWrite);
    expect(outcome(await cancel(departure, undefined, shop.other))).toBe('503 unavailable');
    shop.service.clock.now += MINUTE;
    await shop.service.schedule({ sweep: true });
    expect((await expectConsistent(departure)).bookings).toMatchObject([{ status: 'cancelled', endedBy: 'admin' }]);
  });
});

test("a page of a departure's bookings reads no more than the page", async () => {
  const departure = await shop.open();
  await forcePruning(departure);
  let items = 0;
  shop.service.intercept = async (_, send) => {
    const answer = await send();
    items += answer.output.Count ?? Object.values(answer.output.Responses ?? [[1]]).flat().length;
    return answer;
  };
  expect((await shop.service.admin('GET', `${departure.path}/bookings?limit=2`)).body.items).toHaveLength(2);
  expect(items).toBeLessThan(10);
});

test('a day after a departure has left, the sweep removes the details that no booking has', async () => {
  const departure = await shop.open({ seats: 2, departsAt: iso(DEPARTS + 100 * HOUR) });
  await departure.buy();
  await departure.cancel((await departure.buy()).body);
  dieAt(shop.other, isLedgerWrite);
  await departure.via(shop.other).sell();
  const { dynamoDb, tableName } = shop.service.storage;
  const query = {
    TableName: tableName,
    KeyConditionExpression: 'pk = :pk',
    ExpressionAttributeValues: { ':pk': { S: `bookings#${departure.id}` } },
  };
  const count = async () => (await dynamoDb.send(new QueryCommand(query))).Count;
  const before = await departure.bookings();
  expect(await count()).toBe(4);
  shop.service.clock.now = DEPARTS + 125 * HOUR;
  await shop.service.schedule({ sweep: true });
  expect([await count(), await departure.bookings()]).toEqual([2, before]);
});
