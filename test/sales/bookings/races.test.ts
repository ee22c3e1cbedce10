import { describe, expect, test } from 'vitest';
import { smallRoute } from '../../support/service.ts';
import { before, expectConsistent, isLedgerWrite, outcome, tally, useShop } from '../../support/shop.ts';

const fifty = { vehicle: { seats: 50 }, demand: [{ hoursBefore: 10, perHour: 0.1 }] };
const shop = useShop({
  coach: smallRoute(fifty),
  oneSegment: smallRoute({ ...fifty, occupancy: { kind: 'segments', cuts: [] } }),
});

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, i) => make(i)));

test('200 racing bookings for 50 seats give 50 bookings and 150 refusals', async () => {
  const departure = await shop.open({ route: 'coach' });
  const tokens = await times(200, () => departure.token());
  const answers = await Promise.all(tokens.map((token) => departure.book(token)));
  expect(tally(answers)).toEqual({ 201: 50, '409 sold-out': 150 });
  const { loads, bookings } = await expectConsistent(departure);
  expect(loads).toEqual([50, 50]);
  expect(new Set(bookings)).toEqual(new Set(answers.filter(({ status }) => status === 201).map(({ body }) => body)));
});

test('200 racers on ten instances fill a segment exactly, although their own legs would hold twice as many', async () => {
  const departure = await shop.open({ route: 'oneSegment' });
  const counters = await times(10, () => departure.via(shop.service.newInstance()));
  const tokens = await times(200, (i) => (i % 2 ? departure.token('A', 'B') : departure.token('B', 'C')));
  const answers = await Promise.all(tokens.map((token, i) => counters[i % 10].book(token)));
  expect(tally(answers)).toEqual({ 201: 50, '409 sold-out': 150 });
  const { loads } = await expectConsistent(departure);
  expect(loads[0] + loads[1]).toBe(50);
});

test('one quote sent 40 times at once books once, with the details of the request that won', async () => {
  const departure = await shop.open();
  const token = await departure.token('A', 'C', 3);
  const answers = await times(40, (i) => departure.book(token, { reference: `try ${i}` }));
  expect(tally(answers)).toEqual({ 201: 1, 200: 39 });
  const { bookings } = await expectConsistent(departure);
  expect(bookings).toHaveLength(1);
  expect(bookings[0].reference).toBe(`try ${answers.findIndex(({ status }) => status === 201)}`);
  for (const { body } of answers) expect(body).toEqual(bookings[0]);
});

test('repeats that race a cancellation never book anew, and racing cancellations free the seats once', async () => {
  const departure = await shop.open();
  await departure.buy();
  const token = await departure.token();
  const { body: booking } = await departure.book(token);
  const answers = await times(20, (i) => (i % 2 ? departure.book(token) : departure.cancel(booking)));
  expect(tally(answers)).toEqual({ 200: 20 });
  const { loads, bookings } = await expectConsistent(departure);
  expect(loads).toEqual([1, 1]);
  expect(bookings.map(({ status }) => status)).toEqual(['confirmed', 'cancelled']);
});

describe('an edit between the read and the write of a booking', () => {
  const closing = (from, to) => ({ overrides: [{ from, to, closed: true }] });
  test.each([
    [{ demandFactor: 2 }, '201', 1],
    [{ overrides: [{ from: 'A', to: 'C', minPrice: 39 }] }, '201', 1],
    [closing('A', 'B'), '201', 2],
    [{ seats: 2 }, '201', 2],
    [{ departsAt: '2030-02-01T00:00:00Z' }, '409 departure-changed', 1],
    [{ minutes: [5, 10, 20] }, '409 departure-changed', 1],
    [{ minutes: [0, 15, 30] }, '201', 2],
    [{ closed: true }, '409 closed', 1],
    [closing('A', 'C'), '409 closed', 1],
    [{ seats: 1 }, '409 sold-out', 1],
    [{ departsAt: '2029-12-31T00:00:00Z' }, '409 departed', 1],
  ])('%j gives %s', async (changes, expected, writes) => {
    const departure = await shop.open();
    const token = await departure.token('A', 'C', 2);
    before(shop.service, isLedgerWrite, () => departure.via(shop.other).patch(changes));
    expect(outcome(await departure.book(token))).toBe(expected);
    expect(shop.service.calls.filter(isLedgerWrite)).toHaveLength(writes);
    expect(await expectConsistent(departure)).toMatchObject(changes);
  });
});

describe('a booking between the read and the write of an edit', () => {
  const isEdit = ({ command }) => command === 'UpdateItem' || command === 'DeleteItem';
  const racedBy = async (seats) => {
    const departure = await shop.open();
    before(shop.service, isEdit, () => departure.via(shop.other).buy('B', 'C', { seats }));
    return departure;
  };

  test('is kept, and does not fail If-Match', async () => {
    const departure = await racedBy(2);
    const etag = (await departure.get()).headers.get('etag');
    expect(outcome(await departure.patch({ seats: 2 }, { 'If-Match': etag }))).toBe('200');
    expect(await expectConsistent(departure)).toMatchObject({ seats: 2, loads: [0, 2] });
  });

  test('stops the vehicle from shrinking below it', async () => {
    const departure = await racedBy(2);
    expect(outcome(await departure.patch({ seats: 1 }))).toBe('409 seats-in-use');
    expect(await expectConsistent(departure)).toMatchObject({ capacity: 3, loads: [0, 2] });
  });

  test('stops the departure from being deleted', async () => {
    const departure = await racedBy(1);
    expect(outcome(await shop.service.admin('DELETE', departure.path))).toBe('409 seats-in-use');
    expect((await expectConsistent(departure)).loads).toEqual([0, 1]);
  });
});

test('a booking that races the deletion and re-creation of its departure books nothing', async () => {
  const departure = await shop.open();
  const token = await departure.token();
  const { route, departsAt } = (await departure.get()).body;
  before(shop.service, isLedgerWrite, async () => {
    await shop.other.admin('DELETE', departure.path);
    await shop.other.admin('PUT', departure.path, { route, departsAt });
  });
  expect(outcome(await departure.book(token))).toBe('404 not-found');
  expect((await expectConsistent(departure)).bookings).toEqual([]);
  expect(outcome(await departure.buy())).toBe('201');
});

test('racing patches of different settings all take effect, and of racers with one ETag only one', async () => {
  const departure = await shop.open();
  const changes = [{ closed: true }, { seats: 2 }, { demandFactor: 2 }, { overrides: [] }];
  expect(tally(await Promise.all(changes.map((change) => departure.patch(change))))).toEqual({ 200: 4 });
  const { body, headers } = await departure.get();
  expect(body).toMatchObject(Object.assign({}, ...changes));
  const answers = await times(8, (i) =>
    departure.patch({ demandFactor: 1 + i / 10 }, { 'If-Match': headers.get('etag') }),
  );
  expect(tally(answers)).toEqual({ 200: 1, '412 precondition-failed': 7 });
});
