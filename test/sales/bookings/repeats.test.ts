import { describe, expect, test } from 'vitest';
import { allEntries } from '../../../lib/sales/bookings/history.ts';
import { wasConfirmed } from '../../../lib/sales/bookings/ledger.ts';
import { NONCE_LENGTH } from '../../../lib/sales/nonce.ts';
import {
  before,
  DEPARTS,
  euros,
  expectConsistent,
  forcePruning,
  isLedgerWrite,
  iso,
  outcome,
  useShop,
} from '../../support/shop.ts';

const shop = useShop();

const nonceOf = (booking) => booking.id.split('.').at(-1).slice(0, NONCE_LENGTH);

test('a quote sent again returns its booking, although it has expired and the departure is full, closed and gone', async () => {
  const departure = await shop.open();
  const token = await departure.token('A', 'C', 3);
  const { body: booking } = await departure.book(token, { reference: 'first' });
  await departure.patch({ closed: true });
  shop.service.clock.now = DEPARTS + 1;
  expect(await departure.book(token, { reference: 'second', holdSeconds: 5 })).toMatchObject({
    status: 200,
    body: booking,
  });
  expect((await expectConsistent(departure)).bookings).toEqual([booking]);
});

test('a quote that lost the last seat books later, with the details that it is then sent with', async () => {
  const departure = await shop.open({ seats: 1 });
  const token = await departure.token();
  let rival: object;
  before(shop.service, isLedgerWrite, async () => {
    rival = (await departure.via(shop.other).buy()).body;
  });
  expect(outcome(await departure.book(token, { reference: 'lost' }))).toBe('409 sold-out');
  await departure.cancel(rival);
  const { body } = await departure.book(token, { reference: 'won' });
  expect((await departure.read(body)).body.reference).toBe('won');
  expect((await shop.service.admin('GET', `${departure.path}/bookings?reference=lost`)).body.items).toEqual([]);
});

test('after pruning, bookings stay readable, their repeats and delayed writes book nothing, and their history is known', async () => {
  const departure = await shop.open();
  const twins = [];
  shop.service.intercept = (call, send) => {
    if (isLedgerWrite(call)) twins.push(send);
    return send();
  };
  const token = await departure.token();
  const ended = [];
  for (const make of [
    () => departure.book(token),
    () => departure.sell('A', 'C', { key: 'cash 1' }),
    () => departure.buy('A', 'C', { holdSeconds: 9 }),
  ]) {
    ended.push((await departure.cancel((await make()).body)).body);
  }
  shop.service.intercept = undefined;
  await forcePruning(departure);
  const item = await departure.item();
  for (const booking of ended) expect(item.ledger.M).not.toHaveProperty([nonceOf(booking)]);

  for (const send of twins) await expect(send()).rejects.toThrow('The conditional request failed');
  expect(await departure.book(token)).toMatchObject({ status: 200, body: ended[0] });
  shop.service.clock.now = DEPARTS * 2;
  expect(await departure.book(token)).toMatchObject({ status: 200, body: ended[0] });
  expect(await departure.sell('B', 'C', { key: 'cash 1', price: euros(1) })).toMatchObject({
    status: 200,
    body: ended[1],
  });
  for (const booking of ended) {
    expect((await departure.read(booking)).body).toEqual(booking);
    expect((await departure.cancel(booking)).body).toEqual(booking);
    expect(outcome(await departure.confirm(booking))).toBe('409 booking-cancelled');
  }
  expect(await departure.item()).toEqual(item);
  expect((await expectConsistent(departure)).bookings.slice(0, 3)).toEqual(ended);

  const { services } = shop.service;
  const entries = await allEntries(services, await services.departures.get(departure.id));
  const confirmed = new Set(entries.filter(wasConfirmed).map(({ nonce }) => nonce));
  expect(ended.map((booking) => confirmed.has(nonceOf(booking)))).toEqual([true, true, false]);
});

test('a twin that sleeps through its booking, the cancellation and the pruning wakes to the cancelled booking', async () => {
  const departure = await shop.open();
  const token = await departure.token();
  const elsewhere = departure.via(shop.other);
  before(shop.service, isLedgerWrite, async () => {
    await elsewhere.cancel((await elsewhere.book(token)).body);
    await forcePruning(elsewhere);
  });
  expect(await departure.book(token)).toMatchObject({ status: 200, body: { status: 'cancelled' } });
  expect((await expectConsistent(departure)).loads).toEqual([0, 0]);
});

describe('when the SDK repeats every write after it was applied', () => {
  const repeatWrites = () => {
    shop.service.intercept = async ({ command }, send) => {
      if (!/Get|Query/.test(command)) await send().catch(() => undefined);
      return send();
    };
  };

  test('bookings, confirmations and cancellations count once, and answer as usual', async () => {
    const departure = await shop.open();
    repeatWrites();
    expect(outcome(await departure.sell())).toBe('201');
    const { status, body } = await departure.buy('A', 'C', { seats: 2, holdSeconds: 60 });
    expect(status).toBe(201);
    expect((await departure.confirm(body)).body.status).toBe('confirmed');
    expect((await departure.cancel(body)).body.status).toBe('cancelled');
    expect((await expectConsistent(departure)).loads).toEqual([1, 1]);
  });

  test('a conditional edit does not fail against itself', async () => {
    repeatWrites();
    const { admin } = shop.service;
    const settings = { route: 'small', departsAt: iso(DEPARTS) };
    const created = await admin('PUT', '/v1/departures/twice', settings, { 'If-None-Match': '*' });
    const edited = await admin(
      'PATCH',
      '/v1/departures/twice',
      { seats: 2 },
      { 'If-Match': created.headers.get('etag') },
    );
    const deleted = await admin('DELETE', '/v1/departures/twice', undefined, {
      'If-Match': edited.headers.get('etag'),
    });
    expect([created, edited, deleted].map(outcome)).toEqual(['201', '200', '204']);
  });
});

test('a booking whose answer was lost gives 503, and its repeat gives the booking', async () => {
  const departure = await shop.open();
  const token = await departure.token();
  before(shop.service, isLedgerWrite, async (send) => {
    await send();
    throw new Error('socket hang up');
  });
  const lost = await departure.book(token);
  expect([outcome(lost), lost.headers.has('retry-after')]).toEqual(['503 unavailable', true]);
  expect(outcome(await departure.book(token))).toBe('200');
  expect((await expectConsistent(departure)).loads).toEqual([1, 1]);
});
