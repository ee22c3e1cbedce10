import { expect, test } from 'vitest';
import { START } from '../../support/service.ts';
import {
  before,
  DEPARTS,
  euros,
  expectConsistent,
  isLedgerWrite,
  iso,
  MINUTE,
  outcome,
  useShop,
} from '../../support/shop.ts';

const shop = useShop();

test('a booking has the price of its quote, whatever was sold since', async () => {
  const departure = await shop.open();
  const { body: quote } = await departure.ask('A', 'C', { seats: 2 });
  await departure.buy();
  const { status, body } = await departure.book(quote.quote, { reference: 'Zażółć #1 🚌' });
  expect(status).toBe(201);
  expect(body).toEqual({
    id: expect.any(String),
    departure: departure.id,
    from: 'A',
    to: 'C',
    boardsAt: '2030-01-03T00:00:00.000Z',
    arrivesAt: '2030-01-03T00:20:00.000Z',
    seats: 2,
    passengers: { adult: 2 },
    price: quote.price,
    fares: { adult: quote.price },
    total: euros(2 * quote.price.amount),
    status: 'confirmed',
    createdAt: iso(START),
    reference: 'Zażółć #1 🚌',
  });
  expect((await departure.read(body)).body).toEqual(body);
});

test("two tickets that don't overlap share the last seat", async () => {
  const departure = await shop.open({ seats: 1 });
  const through = await departure.token('A', 'C');
  expect(
    [await departure.buy('A', 'B'), await departure.buy('B', 'C'), await departure.book(through)].map(outcome),
  ).toEqual(['201', '201', '409 sold-out']);
});

test('a quote holds for ten minutes', async () => {
  const departure = await shop.open();
  const [early, late] = [await departure.token(), await departure.token()];
  shop.service.clock.now = START + 10 * MINUTE - 1;
  expect(outcome(await departure.book(early))).toBe('201');
  shop.service.clock.now += 1;
  expect(outcome(await departure.book(late))).toBe('410 quote-expired');
});

test('cancelling frees the seats once and at once, and the price follows', async () => {
  const departure = await shop.open();
  await departure.buy();
  const { price } = (await departure.ask()).body;
  const { body: booking } = await departure.buy();
  expect((await departure.ask()).body.price.amount).toBeGreaterThan(price.amount);
  for (let i = 0; i < 2; i++)
    expect((await departure.cancel(booking)).body).toEqual({
      ...booking,
      status: 'cancelled',
      refund: booking.total,
      endedAt: iso(START),
      endedBy: 'sales',
    });
  expect((await departure.ask()).body.price).toEqual(price);
  expect(outcome(await departure.confirm(booking))).toBe('409 booking-cancelled');
  expect((await expectConsistent(departure)).loads).toEqual([1, 1]);
});

test('a hold takes seats but earns nothing until it is confirmed, which works after closing and leaving', async () => {
  const departure = await shop.open({ departsAt: iso(START + MINUTE) });
  const { body: hold } = await departure.buy('A', 'B', { holdSeconds: 3600 });
  expect(hold).toMatchObject({ status: 'held', holdUntil: iso(START + 60 * MINUTE) });
  expect(await expectConsistent(departure)).toMatchObject({ loads: [1, 0], revenue: euros(0) });
  await departure.patch({ closed: true });
  shop.service.clock.now = START + 60 * MINUTE - 1;
  const { holdUntil, ...confirmed } = { ...hold, status: 'confirmed' };
  expect((await departure.confirm(hold)).body).toEqual(confirmed);
  shop.service.clock.now = DEPARTS;
  expect((await departure.confirm(hold)).body).toEqual(confirmed);
  expect(await expectConsistent(departure)).toMatchObject({ loads: [1, 0], revenue: hold.total });
});

test('the seats of an expired hold are resold; confirming or cancelling it then frees nothing', async () => {
  const departure = await shop.open();
  const token = await departure.token('A', 'C', 3);
  const { body: hold } = await departure.book(token, { holdSeconds: 60 });
  expect((await departure.ask()).body).toEqual({ available: false, reason: 'sold-out' });
  shop.service.clock.now += MINUTE;
  expect(await expectConsistent(departure)).toMatchObject({ loads: [0, 0], bookings: [{ status: 'expired' }] });
  expect(outcome(await departure.buy('A', 'C', { seats: 3 }))).toBe('201');
  expect(outcome(await departure.confirm(hold))).toBe('409 hold-expired');
  for (const answer of [await departure.cancel(hold), await departure.read(hold), await departure.book(token)]) {
    expect(answer).toMatchObject({ status: 200, body: { ...hold, status: 'expired' } });
  }
  expect((await expectConsistent(departure)).loads).toEqual([3, 3]);
});

test.each(['resold', 'reported as expired'])('a slow confirmation loses once its hold was %s', async (what) => {
  const departure = await shop.open({ seats: 1 });
  const { body: hold } = await departure.buy('A', 'C', { holdSeconds: 1 });
  before(shop.service, isLedgerWrite, () => {
    shop.service.clock.now += 1000;
    return what === 'resold' ? departure.via(shop.other).buy() : departure.via(shop.other).read(hold);
  });
  expect(outcome(await departure.confirm(hold))).toBe('409 hold-expired');
  expect((await expectConsistent(departure)).bookings[0].status).toBe('expired');
});

test('a hold that an instance with a slower clock confirms is not released', async () => {
  const departure = await shop.open({ seats: 1 });
  const token = await departure.token();
  const { body: hold } = await departure.buy('A', 'C', { holdSeconds: 1 });
  shop.service.clock.now += 1000;
  before(shop.service, isLedgerWrite, () => {
    shop.service.clock.now -= 1;
    return departure.via(shop.other).confirm(hold);
  });
  expect(outcome(await departure.book(token))).toBe('409 sold-out');
  expect((await expectConsistent(departure)).bookings).toMatchObject([{ status: 'confirmed' }]);
});

test('a cold instance books, confirms, cancels, reads and closes with S3 down', async () => {
  const departure = await shop.open();
  const token = await departure.token();
  const instance = shop.service.newInstance();
  instance.intercept = ({ service }, send) => (service === 's3' ? Promise.reject(new Error('down')) : send());
  const cold = departure.via(instance);
  const held = await cold.book(token, { holdSeconds: 60 });
  const answers = [held, await cold.confirm(held.body), await cold.read(held.body), await cold.cancel(held.body)];
  expect([...answers, await cold.patch({ closed: true })].map(outcome)).toEqual(['201', '200', '200', '200', '200']);
  expect(instance.calls.filter(({ service }) => service === 's3')).toEqual([]);
  expect((await expectConsistent(cold)).bookings).toHaveLength(1);
});

test('the operator books at any price on a closed departure that has left, while there is room', async () => {
  const departure = await shop.open({ departsAt: iso(START - 60 * MINUTE), closed: true });
  const blocked = await departure.sell('A', 'C', { seats: 2, price: euros(0), reference: 'broken seats' });
  expect(blocked).toMatchObject({
    status: 201,
    body: { status: 'confirmed', total: euros(0), reference: 'broken seats' },
  });
  expect(outcome(await departure.sell('A', 'B', { key: '__proto__', seats: 2 }))).toBe('409 sold-out');
  expect(outcome(await departure.sell('B', 'C', { key: '__proto__', price: euros(1999) }))).toBe('201');
  expect(await expectConsistent(departure)).toMatchObject({ loads: [2, 3], revenue: euros(1999) });
  expect(outcome(await (await shop.open()).sell('B', 'C', { key: '__proto__' }))).toBe('201');
});

test('bookings are listed in order of sale, in pages, and by reference', async () => {
  const departure = await shop.open();
  const made = [];
  for (const reference of ['a&b', undefined, 'a&b', 'a', 'a&b']) {
    made.push((await departure.cancel((await departure.sell('A', 'B', { reference })).body)).body);
  }
  const page = async (query) => (await shop.service.admin('GET', `${departure.path}/bookings?${query}`)).body;
  expect(await page('')).toEqual({ items: made });
  const newest = await page('order=newest&limit=3');
  const older = await page(`order=newest&cursor=${newest.next}`);
  expect([...newest.items, ...older.items]).toEqual(made.toReversed());
  const first = await page('reference=a%26b&limit=2');
  expect(first.items).toEqual([made[0], made[2]]);
  expect(await page(`reference=a%26b&limit=2&cursor=${first.next}`)).toEqual({ items: [made[4]] });
});
