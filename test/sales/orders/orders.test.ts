import { ScanCommand } from '@aws-sdk/client-dynamodb';
import { beforeAll, describe, expect, test } from 'vitest';
import { dieAt, fareOf, orderDesk, statusesOf } from '../../support/orders.ts';
import { START, smallRoute } from '../../support/service.ts';
import { DEPARTS, euros, HOUR, isLedgerWrite, iso, MINUTE, outcome, useShop } from '../../support/shop.ts';

const shop = useShop({ zloty: smallRoute({ currency: 'PLN' }), coach: smallRoute({ vehicle: { seats: 40 } }) });
const DAY = 24 * HOUR;
const family = { adult: 2, child: 1 };

let desk: ReturnType<typeof orderDesk>;
beforeAll(async () => {
  desk = orderDesk(shop.service);
  const refunds = [
    { hoursBefore: 24, share: 0.9 },
    { hoursBefore: 2, share: 0.5 },
  ];
  const settings = { passengerTypes: { child: { factor: 0.5 } }, refunds };
  expect((await shop.service.admin('PUT', '/v1/settings', settings)).status).toBe(200);
});

const open = (price = 10.01, more = {}) => shop.open({ route: 'coach', ...fareOf(price), ...more });
const stateOf = async (departure) => {
  const { loads, revenue } = (await departure.get()).body;
  return [loads[0], revenue.amount];
};

describe('placing', () => {
  test("a family's return has a ticket for each passenger on each ride, and a child's half cent rounds up", async () => {
    const [out, back] = [await open(), await open(20)];
    expect((await out.ask('A', 'C', { passengers: family })).body).toMatchObject({
      price: euros(1001),
      fares: { adult: euros(1001), child: euros(501) },
      total: euros(2503),
    });
    const order = await desk.buy([out, back], { passengers: family, reference: 'r-1' });
    expect(order).toMatchObject({ status: 'confirmed', total: euros(7503), refunded: euros(0), createdAt: iso(START) });
    expect(order.code).toMatch(/^[2-9A-HJKMNP-TV-Z]{8}$/);
    expect(order.tickets.map(({ type, price }) => `${type} ${price.amount}`)).toEqual([
      ...['adult 1001', 'adult 1001', 'child 501'],
      ...['adult 2000', 'adult 2000', 'child 1000'],
    ]);
    expect(order.tickets[0]).toMatchObject({
      departure: out.id,
      boardsAt: iso(DEPARTS),
      arrivesAt: iso(DEPARTS + 20 * MINUTE),
    });
    expect([await stateOf(out), await stateOf(back)]).toEqual([
      [3, 2503],
      [3, 5000],
    ]);
    expect(await desk.find({ reference: 'r-1' })).toEqual([order]);
    expect(await desk.find({ code: order.code.toLowerCase().replace(/^..../, '$&-') })).toEqual([order]);
  });

  test('a ride that is full refuses the whole order, which names it, and may be tried again', async () => {
    const [out, back] = [await open(), await open(35, { seats: 1 })];
    const quotes = [await out.token(), await back.token()];
    const { body: rival } = await back.sell();
    expect((await desk.place(quotes)).body).toMatchObject({ code: 'sold-out', quote: 1 });
    expect(await stateOf(out)).toEqual([0, 0]);
    await back.cancel(rival);
    const placed = await desk.place(quotes);
    expect(placed.status).toBe(201);
    expect(await desk.place(quotes.toReversed())).toMatchObject({ status: 200, body: placed.body });
  });

  test('a quote is booked once, whether by an order or alone', async () => {
    const departure = await open();
    const [alone, ordered] = [await departure.token(), await departure.token()];
    await departure.book(alone);
    expect((await desk.place([ordered, alone])).body).toMatchObject({ code: 'quote-used', quote: 1 });
    const { body: order } = await desk.place([ordered]);
    expect(await departure.book(ordered)).toMatchObject({
      status: 200,
      body: { id: order.tickets[0].booking, order: order.id },
    });
    expect((await desk.place([ordered, ordered])).body.errors[0].path).toBe('quotes[1]');
    expect(await stateOf(departure)).toEqual([2, 2002]);
  });

  test('an order has one currency', async () => {
    const quotes = [await (await open()).token(), await (await shop.open({ route: 'zloty' })).token()];
    expect((await desk.place(quotes)).body.detail).toMatch(/quotes\[1\]: is in PLN/);
  });

  test('of twenty racing returns for five seats, five get both rides and the others none', async () => {
    const rides = [await open(10, { seats: 5 }), await open(10, { seats: 5 })];
    const pairs = await Promise.all(Array.from({ length: 20 }, () => Promise.all(rides.map((ride) => ride.token()))));
    const answers = await Promise.all(
      pairs.map((pair, i) => orderDesk(i % 2 ? shop.other : shop.service).place(i % 4 < 2 ? pair : pair.toReversed())),
    );
    expect(answers.map(outcome).sort()).toEqual([...new Array(5).fill('201'), ...new Array(15).fill('409 sold-out')]);
    expect(await Promise.all(rides.map(stateOf))).toEqual([
      [5, 5000],
      [5, 5000],
    ]);
  });

  test('one ride costs at most five storage calls more than a booking, and each further ride at most four', async () => {
    const rides = [await open(), await open(), await open()];
    await desk.buy(rides);
    async function callsOf(count, send) {
      const quotes = await Promise.all(rides.slice(0, count).map((ride) => ride.token()));
      shop.service.calls = [];
      expect((await send(quotes)).status).toBe(201);
      return shop.service.calls.length;
    }
    const booking = await callsOf(1, ([quote]) => rides[0].book(quote));
    const [one, three] = [await callsOf(1, desk.place), await callsOf(3, desk.place)];
    expect(booking).toBe(3);
    expect(one).toBeLessThanOrEqual(booking + 5);
    expect(three).toBeLessThanOrEqual(one + 2 * 4);
  });
});

describe('an order that is cut off', () => {
  async function cutOff() {
    const rides = [await open(), await open()];
    const quotes = await Promise.all(rides.map((ride) => ride.token()));
    let writes = 0;
    dieAt(shop.other, (call) => isLedgerWrite(call) && ++writes === 2);
    expect(outcome(await orderDesk(shop.other).place(quotes))).toBe('503 unavailable');
    const loads = async () => (await Promise.all(rides.map(stateOf))).map(([load]) => load).sort();
    expect(await loads()).toEqual([0, 1]);
    return { quotes, loads };
  }

  test('is resumed by its repeat', async () => {
    const { quotes, loads } = await cutOff();
    expect(outcome(await desk.place(quotes))).toBe('201');
    expect(await loads()).toEqual([1, 1]);
  });

  test('gives its seats back to the sweep within a minute', async () => {
    const { loads } = await cutOff();
    shop.service.clock.now += MINUTE;
    await shop.service.schedule({ sweep: true });
    expect(await loads()).toEqual([0, 0]);
  });
});

describe('a hold', () => {
  test('is confirmed whole, also by one of its bookings', async () => {
    const [out, back] = [await open(), await open()];
    const order = await desk.buy([out, back], { holdSeconds: 60 });
    expect(order).toMatchObject({ status: 'held', holdUntil: iso(START + MINUTE) });
    expect(await stateOf(back)).toEqual([1, 0]);
    expect((await out.confirm({ id: order.tickets[0].booking })).body.status).toBe('confirmed');
    shop.service.clock.now += HOUR;
    expect(statusesOf((await desk.confirm(order)).body)).toEqual(['confirmed', 'confirmed']);
    expect(await stateOf(back)).toEqual([1, 1001]);
  });

  test('that is over confirms nothing, and one that is cancelled owes nothing', async () => {
    const departure = await open();
    const [late, dropped] = [
      await desk.buy([departure], { holdSeconds: 60 }),
      await desk.buy([departure], { holdSeconds: 60 }),
    ];
    const { body } = await desk.cancel(dropped);
    expect([body.status, body.refunded, body.tickets[0].refund]).toEqual(['cancelled', euros(0), undefined]);
    shop.service.clock.now += MINUTE;
    expect([await desk.confirm(late), await desk.confirm(dropped)].map(outcome)).toEqual([
      '409 hold-expired',
      '409 booking-cancelled',
    ]);
    expect(await stateOf(departure)).toEqual([0, 0]);
  });
});

describe('refunds', () => {
  test.each([
    [24 * HOUR, 901],
    [24 * HOUR - 1, 501],
    [2 * HOUR - 1, 0],
  ])('%i ms before boarding, a ticket of 10.01 gets %i back, in an order or alone', async (before, refund) => {
    const departure = await open();
    const [order, { body: booking }] = [await desk.buy([departure], { passengers: family }), await departure.buy()];
    shop.service.clock.now = DEPARTS - before;
    expect((await desk.read(order)).tickets[0].refundable).toEqual(euros(refund));
    await desk.cancel(order, [order.tickets[0]]);
    const { body } = await desk.cancel(order, [order.tickets[0]]);
    expect(body).toMatchObject({ status: 'confirmed', total: euros(2503), refunded: euros(refund) });
    expect(body.tickets[0]).toMatchObject({ status: 'cancelled', endedAt: iso(DEPARTS - before), endedBy: 'sales' });
    expect(body.tickets.slice(1).map(({ price }) => price.amount)).toEqual([1001, 501]);
    expect((await departure.cancel(booking)).body.refund).toEqual(euros(refund));
    expect(await stateOf(departure)).toEqual([2, 2503 + 1001 - 2 * refund]);
  });

  test("cancelling one of an order's bookings cancels its tickets and no others", async () => {
    const [out, back] = [await open(), await open()];
    const order = await desk.buy([out, back], { passengers: { adult: 2 } });
    expect((await out.cancel({ id: order.tickets[0].booking })).body).toMatchObject({
      status: 'cancelled',
      refund: euros(1802),
    });
    expect(statusesOf(await desk.read(order))).toEqual(['cancelled', 'cancelled', 'confirmed', 'confirmed']);
  });
});

describe('an exchange', () => {
  test('gives the balance once, moves the revenue, and keeps the smaller share of a refund', async () => {
    const [early, late] = [await open(20), await open(15, { departsAt: iso(DEPARTS + 30 * DAY) })];
    const order = await desk.buy([early], { passengers: { adult: 2 } });
    shop.service.clock.now = DEPARTS - 3 * HOUR;
    const quotes = [await late.token()];
    const { body } = await desk.exchange(order, [order.tickets[1]], quotes);
    expect(body).toMatchObject({ balance: euros(-500), total: euros(3500), refunded: euros(0) });
    expect(statusesOf(body)).toEqual(['confirmed', 'exchanged', 'confirmed']);
    expect((await desk.exchange(order, [order.tickets[1]], quotes)).body).toEqual(body);
    expect([await stateOf(early), await stateOf(late)]).toEqual([
      [1, 2000],
      [1, 1500],
    ]);
    expect((await desk.cancel(order, [body.tickets[2]])).body.refunded).toEqual(euros(750));
  });

  test("of two rides at once leaves each new ticket its own old one's share", async () => {
    const [soon, later] = [await open(), await open(10, { departsAt: iso(DEPARTS + 30 * DAY) })];
    const { body: order } = await desk.place([await soon.token('A', 'B'), await later.token('B', 'C')]);
    shop.service.clock.now = DEPARTS - HOUR;
    const { body } = await desk.exchange(order, order.tickets, [
      await later.token('A', 'B'),
      await later.token('B', 'C'),
    ]);
    const [first, second] = body.tickets.slice(2);
    expect([first.refundable.amount, second.refundable.amount]).toEqual([0, Math.round(0.9 * second.price.amount)]);
  });

  test('that is refused changes nothing', async () => {
    const [early, late] = [await open(), await open(10, { departsAt: iso(DEPARTS + DAY) })];
    const order = await desk.buy([early]);
    const quotes = [await late.token()];
    await late.patch({ closed: true });
    expect((await desk.exchange(order, order.tickets, quotes)).body).toMatchObject({ code: 'closed', quote: 0 });
    expect((await desk.exchange(order, [{ id: 'other-1' }], quotes)).body.errors[0].path).toBe('tickets[0]');
    expect(await desk.read(order)).toEqual(order);
    await late.patch({ closed: false });
    shop.service.clock.now = DEPARTS;
    expect(outcome(await desk.exchange(order, order.tickets, [await late.token()]))).toBe('409 departed');
  });
});

describe('a name and a contact', () => {
  async function copiesOf(text) {
    const { dynamoDb, tableName } = shop.service.storage;
    const { Items } = await dynamoDb.send(new ScanCommand({ TableName: tableName }));
    return [...Items, ...shop.service.logs].filter((item) => JSON.stringify(item).includes(text)).length;
  }

  test('are kept in the order alone, until they are erased', async () => {
    const [first, second] = [await open(), await open()];
    const order = await desk.buy([first], {
      passengers: { adult: 2 },
      name: 'Synthetic Name',
      contact: 'synthetic@example.org',
    });
    await desk.exchange(order, [order.tickets[0]], [await second.token()]);
    await shop.service.admin('POST', `${first.path}/cancel`, { moveTo: second.id });
    await desk.cancel(order);
    expect([await copiesOf('Synthetic Name'), await copiesOf('synthetic@')]).toEqual([1, 1]);
    for (let i = 0; i < 2; i++)
      expect(outcome(await shop.service.sales('DELETE', `/v1/orders/${order.id}/contact`))).toBe('204');
    expect([await copiesOf('Synthetic Name'), await copiesOf('synthetic@')]).toEqual([0, 0]);
  });

  test('are erased 400 days after the last ride, also if that was put off', async () => {
    const departure = await open();
    const order = await desk.buy([departure], { name: 'Someone' });
    await departure.patch({ departsAt: iso(DEPARTS + 2 * DAY) });
    const nameAfter = async (days) => {
      shop.service.clock.now = DEPARTS + days * DAY + HOUR;
      await shop.service.schedule({ sweep: true });
      return (await desk.read(order)).name;
    };
    expect([await nameAfter(401), await nameAfter(402)]).toEqual(['Someone', undefined]);
  });
});
