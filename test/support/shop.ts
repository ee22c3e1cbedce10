// The service as a booking site and an operator use it.
import { GetItemCommand } from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { departureKey, departureOf } from '../../lib/aws/departure-item.ts';
import { START, smallRoute, startService } from './service.ts';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DEPARTS = START + 48 * HOUR;

export const iso = (instant) => new Date(instant).toISOString();
export const euros = (amount) => ({ amount, currency: 'EUR', scale: 2 });

/** `201`, or `409 sold-out`. */
export const outcome = ({ status, body }) => (status >= 400 && body?.code ? `${status} ${body.code}` : String(status));

export function tally(answers) {
  const counts = {};
  for (const answer of answers) counts[outcome(answer)] = (counts[outcome(answer)] ?? 0) + 1;
  return counts;
}

export const isLedgerWrite = ({ command, input }) =>
  command === 'UpdateItem' && /ledger\./.test(input.UpdateExpression);

/** Has `step` run between an instance's next matching call and what it read before. */
export function before(instance, matches, step) {
  instance.intercept = async (call, send) => {
    if (!matches(call)) return send();
    instance.intercept = undefined;
    await step(send);
    return send();
  };
}

let serial = 0;

/** One departure, through one instance of the API. */
export function counter(service, id, api = service) {
  const path = `/v1/departures/${id}`;
  const ask = (from = 'A', to = 'C', more = {}) =>
    api.sales('POST', '/v1/quotes', { departure: id, from, to, ...more });
  const book = (quote, more = {}) => api.sales('POST', '/v1/bookings', { quote, ...more });
  const token = async (from?, to?, seats?) => (await ask(from, to, { seats })).body.quote;
  return {
    id,
    path,
    ask,
    token,
    book,
    buy: async (from?, to?, { seats, ...more } = {}) => book(await token(from, to, seats), more),
    /** At the operator's price. */
    sell: (from = 'A', to = 'C', more = {}) =>
      api.admin('POST', `${path}/bookings`, { key: `key-${serial++}`, from, to, seats: 1, price: euros(500), ...more }),
    read: (booking) => api.sales('GET', `/v1/bookings/${booking.id}`),
    confirm: (booking) => api.sales('POST', `/v1/bookings/${booking.id}/confirm`),
    cancel: (booking) => api.sales('POST', `/v1/bookings/${booking.id}/cancel`),
    patch: (changes, headers?) => api.admin('PATCH', path, changes, headers),
    get: () => api.admin('GET', path),
    via: (other) => counter(service, id, other),
    async bookings() {
      const items = [];
      let next: string;
      do {
        const { status, body } = await api.admin('GET', `${path}/bookings?limit=100${next ? `&cursor=${next}` : ''}`);
        expect(status, 'the list of bookings').toBe(200);
        items.push(...body.items);
        next = body.next;
      } while (next);
      return items;
    },
    async item() {
      const input = { TableName: service.storage.tableName, Key: marshall(departureKey(id)), ConsistentRead: true };
      return (await service.storage.dynamoDb.send(new GetItemCommand(input))).Item;
    },
  };
}

/** Starts the service for a file's tests, with the small route as `small` and these others. Each test has a fresh clock. */
export function useShop(routes = {}, options = {}) {
  const shop = {
    service: undefined,
    /** A second instance of the API, for what happens at the same time. */
    other: undefined,
    async open(settings = {}) {
      const departure = counter(shop.service, `d${serial++}`);
      const body = { route: 'small', departsAt: iso(DEPARTS), ...settings };
      const created = await shop.service.admin('PUT', departure.path, body);
      expect(created.status, created.text).toBe(201);
      return departure;
    },
  };
  beforeAll(async () => {
    shop.service = await startService(options);
    shop.other = shop.service.newInstance();
    for (const [id, route] of Object.entries({ small: smallRoute(), ...routes })) {
      expect(await shop.service.putRoute(id, route)).toMatchObject({ status: 'ready' });
    }
  });
  beforeEach(() => {
    shop.service.clock.now = START;
    for (const instance of [shop.service, shop.other]) Object.assign(instance, { intercept: undefined, calls: [] });
  });
  afterAll(() => shop.service.close());
  return shop;
}

function loadsOf(legs, tickets) {
  const loads = new Array(legs).fill(0);
  for (const { firstLeg, endLeg, seats } of tickets) for (let leg = firstLeg; leg < endLeg; leg++) loads[leg] += seats;
  return loads;
}

/**
 * The loads equal the live bookings and none is over the seats, both in the stored item and as the API shows them.
 * Gives what it saw: the departure as the API shows it, with its `bookings`.
 */
export async function expectConsistent(departure) {
  const [item, { body }, bookings] = await Promise.all([departure.item(), departure.get(), departure.bookings()]);
  const { ledger, shape } = departureOf(departure.id, unmarshall(item));
  const stored = [...ledger.entries.values()].filter(({ state }) => state === 'held' || state === 'confirmed');
  expect(ledger.loads, 'the stored loads').toEqual(loadsOf(shape.stopIds.length - 1, stored));
  expect(Number(item.live.N), 'the count of live entries').toBe(stored.length);
  expect(Math.max(...ledger.loads), 'the highest load').toBeLessThanOrEqual(body.capacity);

  const live = bookings
    .filter(({ status }) => status === 'held' || status === 'confirmed')
    .map((booking) => ({
      ...booking,
      firstLeg: shape.stopIds.indexOf(booking.from),
      endLeg: shape.stopIds.indexOf(booking.to),
    }));
  const kept = bookings.filter(({ status, refund }) => status === 'confirmed' || (status === 'cancelled' && refund));
  const paid = kept.reduce(
    (sum, { status, total, refund }) => sum + total.amount - (status === 'cancelled' ? refund.amount : 0),
    0,
  );
  expect(body.loads, 'the loads shown').toEqual(loadsOf(shape.stopIds.length - 1, live));
  expect(body.revenue.amount, 'the revenue').toBe(paid);
  expect(new Set(bookings.map(({ id }) => id)).size, 'distinct bookings').toBe(bookings.length);
  return { ...body, bookings };
}

/** Books and cancels until the ledger is pruned, which takes the entries that had ended before. */
export async function forcePruning(departure) {
  const { watermark } = await departure.item();
  while ((await departure.item()).watermark.N === watermark.N) {
    await departure.cancel((await departure.sell('A', 'B')).body);
  }
}
