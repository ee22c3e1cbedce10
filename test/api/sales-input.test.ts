import { beforeAll, expect, test } from 'vitest';
import { DEPARTS, euros, iso, outcome, useShop } from '../support/shop.ts';

const shop = useShop();

let departure: Awaited<ReturnType<typeof shop.open>>;
let token: string;
beforeAll(async () => {
  departure = await shop.open();
  token = await departure.token();
});

const period = { route: 'small', from: 'A', to: 'C', after: iso(0), before: iso(DEPARTS) };
const SEND = {
  put: (more) => shop.service.admin('PUT', '/v1/departures/new', { route: 'small', departsAt: iso(DEPARTS), ...more }),
  patch: (more) => departure.patch(more),
  quote: (more) => departure.ask('A', 'C', more),
  search: (more) => shop.service.sales('POST', '/v1/searches', { ...period, ...more }),
  book: (more) => departure.book(token, more),
  sell: (more) => departure.sell('A', 'C', more),
  order: (more) => shop.service.sales('POST', '/v1/orders', { quotes: [token], ...more }),
  cancel: (more) => shop.service.admin('POST', `${departure.path}/cancel`, more),
  list: (query) => shop.service.admin('GET', `/v1/departures?${query}`),
  bookings: (query) => shop.service.admin('GET', `${departure.path}/bookings?${query}`),
};

const writes = () => shop.service.calls.filter(({ command }) => !/Get|Query/.test(command));
const long = 'x'.repeat(201);
const pair = { from: 'A', to: 'B' };

test.each([
  ['put', { departsAt: undefined }, 'departsAt'],
  ['put', { departsAt: '2030-01-03T08:00:00' }, 'departsAt'],
  ['put', { departsAt: '2030-01-03' }, 'departsAt'],
  ['put', { departsAt: '2030-02-30T08:00:00Z' }, 'departsAt'],
  ['put', { departsAt: '2030-01-03T08:00:00+25:00' }, 'departsAt'],
  ['put', { departsAt: '9999-12-31T23:59:59-01:00' }, 'departsAt'],
  ['put', { departsAt: DEPARTS }, 'departsAt'],
  ['put', { route: '../small' }, 'route'],
  ['put', { demandFactor: 0.049 }, 'demandFactor'],
  ['put', { demandFactor: 10.01 }, 'demandFactor'],
  ['put', { seats: 0 }, 'seats'],
  ['put', { seats: 7 }, 'seats'],
  ['put', { closed: 'true' }, 'closed'],
  ['put', { loads: [0, 0] }, 'loads'],
  ['patch', { departsAt: null }, 'departsAt'],
  ['patch', { seats: 1.5 }, 'seats'],
  ['patch', { seats: 7 }, 'seats'],
  ['patch', { minutes: [0, 10] }, 'minutes'],
  ['patch', { minutes: [0, 10, 5] }, 'minutes[2]'],
  ['patch', { minutes: [0, 10, 20], arrivals: [0, 11, 20] }, 'arrivals[1]'],
  ['patch', { arrivals: [0, 10, 9] }, 'arrivals[2]'],
  ['quote', { seats: 1, passengers: { adult: 1 } }, 'passengers'],
  ['quote', { passengers: { adult: 21 } }, 'passengers'],
  ['quote', { passengers: {} }, 'passengers'],
  ['quote', { passengers: { constructor: 1 } }, 'passengers.constructor'],
  ['sell', { seats: undefined }, 'seats'],
  ['order', { quotes: [] }, 'quotes'],
  ['order', { quotes: new Array(9).fill('q') }, 'quotes'],
  ['order', { name: long }, 'name'],
  ['cancel', { moveto: 'd1' }, 'moveto'],
  ['patch', { colsed: true }, 'colsed'],
  ['patch', { overrides: [{ from: 'B', to: 'A' }] }, 'overrides[0]'],
  ['patch', { overrides: [pair, pair] }, 'overrides[1]'],
  ['patch', { overrides: [{ ...pair, minPrice: 5, maxPrice: 4 }] }, 'overrides[0].minPrice'],
  ['patch', { overrides: [{ ...pair, maxPrice: -1 }] }, 'overrides[0].maxPrice'],
  ['quote', { seats: 0 }, 'seats'],
  ['quote', { seats: 21 }, 'seats'],
  ['quote', { seats: '2' }, 'seats'],
  ['quote', { shopper: long }, 'shopper'],
  ['quote', { from: { lat: 91, lon: 0 } }, 'from.lat'],
  ['quote', { to: { lat: 50 } }, 'to'],
  ['quote', { from: null }, 'from'],
  ['quote', { departure: 'x'.repeat(65) }, 'departure'],
  ['search', { after: undefined }, 'after'],
  ['search', { after: iso(DEPARTS + 1) }, 'before'],
  ['search', { cursor: 'nonsense' }, 'cursor'],
  ['book', { holdSeconds: 0 }, 'holdSeconds'],
  ['book', { holdSeconds: 3601 }, 'holdSeconds'],
  ['book', { reference: long }, 'reference'],
  ['book', { reference: '🚌'.slice(0, 1) }, 'reference'],
  ['book', { price: euros(1) }, 'price'],
  ['book', { quote: 7 }, 'quote'],
  ['sell', { key: '' }, 'key'],
  ['sell', { key: long }, 'key'],
  ['sell', { from: 'Z' }, 'from'],
  ['sell', { from: 'C', to: 'A' }, 'to'],
  ['sell', { seats: 0 }, 'seats'],
  ['sell', { seats: 1001 }, 'seats'],
  ['sell', { price: 5 }, 'price'],
  ['sell', { price: euros(12.5) }, 'price.amount'],
  ['sell', { price: euros(-1) }, 'price.amount'],
  ['sell', { price: euros(1e12), seats: 2 }, 'price.amount'],
  ['sell', { price: { ...euros(1), currency: 'PLN' } }, 'price.currency'],
  ['sell', { price: { ...euros(1), scale: 0 } }, 'price.scale'],
  ['list', 'route=-', 'route'],
  ['list', 'route=small&after=tomorrow', 'after'],
  ['list', 'route=small&cursor=e30', 'cursor'],
  ['bookings', 'cursor=%00', 'cursor'],
  ['bookings', 'limit=0', 'limit'],
])('%s with %j is refused at %s, and writes nothing', async (kind, input, path) => {
  const answer = await SEND[kind](input);
  expect(outcome(answer)).toBe('400 invalid-request');
  expect(answer.body.errors.map((issue) => issue.path)).toEqual([path]);
  expect(writes()).toEqual([]);
});

test('a damaged token, an oversized body and unknown ids are refused, and write nothing', async () => {
  const { sales } = shop.service;
  expect(outcome(await departure.book(token.replace('.', '.A')))).toBe('400 invalid-quote');
  expect(outcome(await departure.book('q'.repeat(2 ** 20)))).toBe('413 too-large');
  expect(outcome(await departure.ask('A', 'C', { departure: 'absent' }))).toBe('404 not-found');
  for (const id of [
    'x',
    '__proto__',
    `${departure.id}.AAAAAAAAAAAA`,
    'absent.AAAAAAAAAAAA',
    `${'é'.repeat(3000)}.AAAAAAAAAAAA`,
  ]) {
    const answers = [
      await sales('GET', `/v1/bookings/${id}`),
      await departure.confirm({ id }),
      await departure.cancel({ id }),
    ];
    expect(new Set(answers.map(outcome))).toEqual(new Set(['404 not-found']));
  }
  expect(writes()).toEqual([]);
});

test('the sales key may not edit departures, see fares or all bookings, or name its own price', async () => {
  const { path } = departure;
  const requests = [
    ['PUT', path],
    ['PATCH', path],
    ['DELETE', path],
    ['GET', `${path}/fares`],
    ['GET', `${path}/bookings`],
    ['POST', `${path}/bookings`],
  ];
  for (const request of requests) expect(outcome(await shop.service.sales(...request))).toBe('403 forbidden');
});

test('values at their limits are accepted', async () => {
  const text = '🚌'.repeat(200);
  expect((await departure.ask('A', 'C', { seats: 20, shopper: text })).body.reason).toBe('sold-out');
  expect((await departure.book(token, { holdSeconds: 3600, reference: text })).body.reference).toBe(text);
  expect(outcome(await departure.sell('A', 'B', { key: text, price: euros(1e12) }))).toBe('201');
  expect(outcome(await departure.patch({ demandFactor: 0.1, departsAt: '9999-12-31T23:59:59.999999Z' }))).toBe('200');
});
