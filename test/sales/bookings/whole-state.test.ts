import { describe, expect, test } from 'vitest';
import { smallRoute } from '../../support/service.ts';
import { before, expectConsistent, isLedgerWrite, MINUTE, outcome, useShop } from '../../support/shop.ts';

const [first, second, through] = smallRoute().relations;
// A parcel may be loaded after a passenger, but nobody after a parcel.
const automaton = smallRoute({
  relations: [
    { ...first, type: 'passenger' },
    { ...second, type: 'parcel' },
  ],
  occupancy: {
    kind: 'automaton',
    initial: 'empty',
    states: { empty: { next: { passenger: 'one', parcel: 'full' } }, one: { next: { parcel: 'full' } }, full: {} },
  },
});
// Fares start near 20 and reach at most 40. With 40 clients to come, the last few seats are worth nearly that.
const busy = { vehicle: { seats: 60 }, relations: [through], demand: [{ hoursBefore: 40, perHour: 1 }] };

const shop = useShop({
  automaton,
  segments: smallRoute({ occupancy: { kind: 'segments', cuts: [] } }),
  requote: smallRoute({ ...busy, pricing: { requote: true } }),
  firm: smallRoute(busy),
});

describe('a written automaton', () => {
  test('follows the order of sale', async () => {
    for (let i = 0; i < 4; i++) {
      const departure = await shop.open({ route: 'automaton' });
      const { body: hold } = await departure.buy('A', 'B', { holdSeconds: 60 });
      const { body: parcel } = await departure.sell('B', 'C');
      await departure.confirm(hold);
      expect((await expectConsistent(departure)).bookings.map(({ id }) => id)).toEqual([hold.id, parcel.id]);
      await departure.cancel(hold);
      expect(outcome(await departure.sell('A', 'B'))).toBe('409 sold-out');
      await departure.cancel(parcel);
      expect(outcome(await departure.buy('A', 'B'))).toBe('201');
    }
  });

  test('refuses a booking whose state was changed by a sale on another leg', async () => {
    const departure = await shop.open({ route: 'automaton' });
    const token = await departure.token('A', 'B');
    before(shop.service, isLedgerWrite, () => departure.via(shop.other).sell('B', 'C'));
    expect(outcome(await departure.book(token))).toBe('409 sold-out');
  });

  test('releases an expired hold before it sells what that hold stood in the way of', async () => {
    const departure = await shop.open({ route: 'automaton' });
    await departure.buy('B', 'C', { holdSeconds: 60 });
    shop.service.clock.now += MINUTE;
    let live: string;
    before(
      shop.service,
      (call) => isLedgerWrite(call) && /attribute_not_exists/.test(call.input.ConditionExpression),
      async () => {
        live = (await departure.item()).live.N;
      },
    );
    expect(outcome(await departure.buy('A', 'B'))).toBe('201');
    expect(live).toBe('0');
  });

  test('has no smaller vehicle, and no ticket without a type', async () => {
    const departure = await shop.open({ route: 'automaton', seats: 3 });
    expect((await departure.patch({ seats: 2 })).body.errors).toMatchObject([{ path: 'seats' }]);
    expect((await departure.sell('A', 'C')).body.errors).toMatchObject([{ path: 'to' }]);
  });
});

test('a ticket takes its seats on the whole of a segment, for the operator too', async () => {
  const departure = await shop.open({ route: 'segments', seats: 2 });
  const token = await departure.token('B', 'C');
  await departure.sell('A', 'B', { seats: 2 });
  expect((await departure.ask('B', 'C')).body.reason).toBe('sold-out');
  expect([await departure.book(token), await departure.sell('B', 'C')].map(outcome)).toEqual([
    '409 sold-out',
    '409 sold-out',
  ]);
  expect((await expectConsistent(departure)).loads).toEqual([2, 0]);
});

test('a smaller vehicle still binds after its route has become an automaton', async () => {
  await shop.service.putRoute('changing', smallRoute());
  const departure = await shop.open({ route: 'changing', seats: 1 });
  const endless = { kind: 'automaton', initial: 's', states: { s: { next: { passenger: 's', parcel: 's' } } } };
  await shop.service.putRoute('changing', { ...automaton, occupancy: endless });
  expect(outcome(await departure.buy('A', 'B'))).toBe('201');
  expect((await departure.ask('A', 'B')).body.reason).toBe('sold-out');
  expect(outcome(await departure.patch({ closed: true, overrides: [] }))).toBe('200');
});

describe('requote', () => {
  const costOf = async (departure) =>
    (await shop.service.admin('GET', `${departure.path}/fares`)).body.items[0].opportunityCost;

  test.each([
    ['requote', '409 price-changed'],
    ['firm', '201'],
  ])('on the route %s, a quote that sales have left below its opportunity cost gives %s', async (route, expected) => {
    const departure = await shop.open({ route });
    const { body: quote } = await departure.ask();
    before(shop.service, isLedgerWrite, () => departure.via(shop.other).sell('A', 'C', { seats: 58 }));
    expect(outcome(await departure.book(quote.quote))).toBe(expected);
    expect(await costOf(departure)).toBeGreaterThan(quote.total.amount / 100);
  });

  test('a quote that still covers its opportunity cost books, also once the rival has cancelled', async () => {
    const departure = await shop.open({ route: 'requote' });
    const tokens = [await departure.token(), await departure.token()];
    await departure.sell('A', 'C', { seats: 20 });
    expect(outcome(await departure.book(tokens[0]))).toBe('201');
    const { body: rival } = await departure.sell('A', 'C', { seats: 37 });
    expect(outcome(await departure.book(tokens[1]))).toBe('409 price-changed');
    expect(outcome(await departure.book(tokens[0]))).toBe('200');
    await departure.cancel(rival);
    expect(outcome(await departure.book(tokens[1]))).toBe('201');
  });

  test('an edit that raises the opportunity cost is no sale, and leaves a quote firm', async () => {
    const departure = await shop.open({ route: 'requote' });
    const { body: quote } = await departure.ask();
    await departure.patch({ demandFactor: 3, seats: 2 });
    expect(await costOf(departure)).toBeGreaterThan(quote.total.amount / 100);
    expect(outcome(await departure.book(quote.quote))).toBe('201');
  });
});
