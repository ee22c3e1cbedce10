import { describe, expect, test } from 'vitest';
import { solve } from '../../../lib/index.ts';
import { START, smallRoute } from '../../support/service.ts';
import { DEPARTS, euros, expectConsistent, HOUR, iso, MINUTE, outcome, useShop } from '../../support/shop.ts';

const onePrice = (currency, price) =>
  smallRoute({
    currency,
    relations: [{ from: 'A', to: 'C', popularity: 1, acceptance: [{ price, probability: 0.01 }] }],
  });
const MONEY = [
  ['EUR', 19.99, 1999, 2],
  ['USD', 1.15, 115, 2],
  ['KWD', 1.005, 1005, 3],
  ['JPY', 1999, 1999, 0],
];

// On the equator a hundredth of a degree is 1.11 km.
const at = (lon) => ({ lat: 0, lon });
const [first, , through] = smallRoute().relations;
const mapped = smallRoute({
  stops: [{ id: 'A', ...at(0) }, { id: 'B', ...at(0.1) }, { id: 'C', ...at(1), radiusKm: 2 }, { id: 'D' }],
  relations: [first, through, { ...first, from: 'B', to: 'D' }],
});

const shop = useShop({
  mapped,
  searched: smallRoute(),
  ...Object.fromEntries(MONEY.map(([currency, price]) => [currency, onePrice(currency, price)])),
});

const logOf = async ({ id }, route = 'small') =>
  (await shop.service.services.quoteLog.read({ route })).items.filter(({ departure }) => departure === id);

test("a quote is the library's offer for the departure's sales, time and controls", async () => {
  const pricer = await solve(smallRoute());
  const departure = await shop.open({ demandFactor: 2.5, seats: 2, overrides: [{ from: 'B', to: 'C', maxPrice: 14 }] });
  await departure.sell('A', 'B');
  shop.service.clock.now = DEPARTS - 10 * HOUR;
  const state = { hoursBefore: 10, demandFactor: 2.5, capacity: 2, sold: [{ from: 'A', to: 'B' }] };

  const { body } = await departure.ask('B', 'C', { seats: 2 });
  const { price } = pricer.offer({ ...state, from: 'B', to: 'C', seats: 2, maxPrice: 14 });
  expect(body).toEqual({
    available: true,
    quote: expect.any(String),
    from: 'B',
    to: 'C',
    boardsAt: iso(DEPARTS + 10 * MINUTE),
    arrivesAt: iso(DEPARTS + 20 * MINUTE),
    price: euros(Math.round(100 * price)),
    total: euros(Math.round(200 * price)),
    expiresAt: iso(DEPARTS - 10 * HOUR + 10 * MINUTE),
  });
  expect(await departure.token('B', 'C', 2)).not.toBe(body.quote);

  const offer = pricer.offer({ ...state, from: 'A', to: 'C' });
  const { items } = (await shop.service.admin('GET', `${departure.path}/fares`)).body;
  expect(items).toHaveLength(3);
  expect(items[2]).toEqual({ ...offer, from: 'A', to: 'C', price: euros(Math.round(100 * offer.price)) });
});

test('a warm quote is one read and one write, with nothing from S3', async () => {
  const departure = await shop.open();
  await departure.buy();
  shop.service.calls = [];
  expect((await departure.ask()).body.available).toBe(true);
  expect(shop.service.calls.map(({ service, command }) => `${service} ${command}`)).toEqual([
    'dynamoDb GetItem',
    'dynamoDb PutItem',
  ]);
});

test('each refusal has its reason', async () => {
  const overrides = [
    { from: 'A', to: 'B', closed: true },
    { from: 'B', to: 'C', maxPrice: 0.01 },
  ];
  const departure = await shop.open({ overrides });
  const questions = [
    ['A', 'B'],
    ['B', 'C'],
    ['A', 'C', { seats: 4 }],
    ['C', 'A'],
    ['A', 'A'],
    ['constructor', 'C'],
  ];
  const answers = await Promise.all(questions.map((question) => departure.ask(...question)));
  expect(answers.map(({ body }) => body)).toEqual(
    ['closed', 'protected', 'sold-out', 'not-served', 'not-served', 'not-served'].map((reason) => ({
      available: false,
      reason,
    })),
  );
  const { items } = (await shop.service.admin('GET', `${departure.path}/fares`)).body;
  expect(items[1].reason).toBe('protected');
  expect(items[1].opportunityCost).toBeGreaterThan(0.01);
});

test('a ticket is on sale until the vehicle leaves its boarding stop, at the price of hour 0', async () => {
  const departure = await shop.open();
  shop.service.clock.now = DEPARTS - 1;
  const fromFirst = await departure.token('A', 'C');
  shop.service.clock.now = DEPARTS;
  expect((await departure.ask('A', 'C')).body.reason).toBe('departed');
  expect(outcome(await departure.book(fromFirst))).toBe('409 departed');

  shop.service.clock.now = DEPARTS + 10 * MINUTE - 1;
  const fromSecond = await departure.token('B', 'C');
  // With nobody else to come, x · (1 − x/20) is highest at 10.
  expect((await departure.buy('B', 'C')).body.price).toEqual(euros(1000));
  shop.service.clock.now += 1;
  expect((await departure.ask('B', 'C')).body.reason).toBe('departed');
  expect(outcome(await departure.book(fromSecond))).toBe('409 departed');
});

test.each([
  ['the nearest stops', at(0.01), at(0.09), 'A B'],
  ['a farther stop, where the nearest forms no relation', at(0.08), at(1.01), 'A C'],
  ['a stop beside a named one', at(0.05), 'D', 'B D'],
  ['nothing beyond 10 km', at(-0.091), at(1), 'not-served'],
  ["nothing beyond a stop's own radius", at(0), at(1.019), 'not-served'],
  ['nothing against the direction of travel', at(1), at(0), 'not-served'],
])('places are assigned to %s', async (_, from, to, expected) => {
  const { body } = await (await shop.open({ route: 'mapped' })).ask(from, to);
  expect(body.reason ?? `${body.from} ${body.to}`).toBe(expected);
});

test.each(MONEY)('%s %d is %i minor units', async (currency, _, amount, scale) => {
  const departure = await shop.open({ route: currency });
  const { body } = await departure.buy('A', 'C', { seats: 2 });
  expect([body.price, body.total]).toEqual([amount, 2 * amount].map((sum) => ({ amount: sum, currency, scale })));
  await departure.sell('A', 'B', { price: body.price });
  expect((await expectConsistent(departure)).revenue).toEqual({ amount: 3 * amount, currency, scale });
});

describe('the quote log', () => {
  test('has offers and refusals, but no previews, fares or places', async () => {
    const departure = await shop.open({ demandFactor: 2 });
    const { body } = await departure.ask('A', 'B', { seats: 2, shopper: 'łucja' });
    const { body: booking } = await departure.book(body.quote);
    shop.service.clock.now += 1;
    await departure.ask(at(5), 'C');
    const preview = (await departure.ask('A', 'C', { preview: true })).body;
    expect(Object.keys(preview).sort()).toEqual(['arrivesAt', 'available', 'boardsAt', 'from', 'price', 'to', 'total']);
    await shop.service.admin('GET', `${departure.path}/fares`);

    const common = { route: 'small', departure: departure.id, departsAt: DEPARTS, demandFactor: 2, currency: 'EUR' };
    const offered = { from: 'A', to: 'B', seats: 2, shopper: 'łucja', priceMinor: body.price.amount };
    expect(await logOf(departure)).toEqual([
      { ...common, ...offered, nonce: booking.id.split('.')[1], quotedAt: START, expiresAt: START + 10 * MINUTE },
      { ...common, nonce: expect.any(String), quotedAt: START + 1, to: 'C', seats: 1, reason: 'not-served' },
    ]);
  });

  test('may fail without failing the quote', async () => {
    const departure = await shop.open();
    shop.service.intercept = ({ command }, send) =>
      command === 'PutItem' ? Promise.reject(new Error('throttled')) : send();
    const token = await departure.token();
    shop.service.intercept = undefined;
    expect(outcome(await departure.book(token))).toBe('201');
    expect(await logOf(departure)).toEqual([]);
  });
});

test('a search answers for each departure in the period, by time, 50 a page', async () => {
  const open = (hour) => shop.open({ route: 'searched', departsAt: iso(DEPARTS + hour * HOUR), closed: hour === 2 });
  const departures = (await Promise.all(Array.from({ length: 54 }, (_, i) => open(53 - i)))).reverse();
  const question = {
    route: 'searched',
    from: 'A',
    to: 'C',
    after: iso(DEPARTS + HOUR),
    before: iso(DEPARTS + 53 * HOUR),
  };
  const search = async (more, query = '') =>
    (await shop.service.sales('POST', `/v1/searches${query}`, { ...question, ...more })).body;

  const page = await search({});
  const rest = await search({ preview: true }, `?cursor=${page.next}`);
  expect([page.items.length, rest.next]).toEqual([50, undefined]);
  expect(await search({ preview: true, cursor: page.next })).toEqual(rest);
  expect([...page.items, ...rest.items].map((item) => item.departure)).toEqual(
    departures.slice(1, 53).map(({ id }) => id),
  );
  expect(page.items[1]).toEqual({
    departure: departures[2].id,
    departsAt: iso(DEPARTS + 2 * HOUR),
    ...{ from: 'A', to: 'C', boardsAt: iso(DEPARTS + 2 * HOUR), arrivesAt: iso(DEPARTS + 2 * HOUR + 20 * MINUTE) },
    available: false,
    reason: 'closed',
  });
  expect((await departures[1].book(page.items[0].quote)).body).toMatchObject({
    departure: departures[1].id,
    price: page.items[0].price,
  });
  expect((await shop.service.services.quoteLog.read({ route: 'searched' })).items).toHaveLength(50);

  expect(await search({ after: iso(START), before: iso(START) })).toEqual({ items: [] });
  expect((await search({ route: 'mistyped' })).code).toBe('not-found');
});
