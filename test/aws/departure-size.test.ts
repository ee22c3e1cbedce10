// The local DynamoDB counts an item in characters and has no limit on expressions, so these count as AWS does.
import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { beforeAll, expect, test } from 'vitest';
import { MOST_WAITING } from '../../lib/aws/outbox.ts';
import { packEntry } from '../../lib/aws/packed-entry.ts';
import { changeOf } from '../../lib/common/event.ts';
import { SALES_LIMITS } from '../../lib/sales/limits.ts';
import { START, smallRoute } from '../support/service.ts';
import { euros, expectConsistent, outcome, useShop } from '../support/shop.ts';

const shop = useShop();

const stopIds = Array.from({ length: 64 }, (_, i) => String.fromCodePoint(0x1f600 + i).repeat(200));
const pairs = stopIds.flatMap((from, i) => stopIds.slice(i + 1).map((to) => ({ from, to })));
const [first, last] = [stopIds[0], stopIds[63]];

// It is never solved: the operator's bookings need no table.
beforeAll(async () => {
  const route = smallRoute({
    stops: stopIds.map((id) => ({ id })),
    vehicle: { seats: 1000 },
    relations: pairs.map((pair) => ({ ...pair, popularity: 1, acceptance: [{ price: 1, probability: 1 }] })),
  });
  const { status, text } = await shop.service.admin('PUT', '/v1/routes/largest', route);
  expect(status, text).toBe(202);
  shop.service.events.length = 0;
});

/** By the rules of DynamoDB's developer guide, with every number at its largest. */
function bytesOf({ S, SS, N, B, BOOL, L, M }) {
  if (SS) return Buffer.byteLength(SS.join(''));
  if (B || BOOL) return B?.length ?? 1;
  if (S !== undefined) return Buffer.byteLength(S);
  if (N !== undefined) return 21;
  const members = L ? L.map((value) => ['', value]) : Object.entries(M);
  return members.reduce((sum, [name, value]) => sum + Buffer.byteLength(name) + bytesOf(value) + 1, 3);
}

/** Writes the entries straight into the item, since thousands of requests would take minutes. */
async function fill(departure, entries) {
  const Item = await departure.item();
  const loads = Item.loads.L.map(() => 0);
  const live = entries.filter(({ state }) => state === 'held' || state === 'confirmed');
  for (const { firstLeg, endLeg, seats } of live) for (let leg = firstLeg; leg < endLeg; leg++) loads[leg] += seats;
  Item.loads = { L: loads.map((load) => ({ N: String(load) })) };
  Item.ledger = { M: Object.fromEntries(entries.map((entry) => [entry.nonce, { S: packEntry(entry) }])) };
  Item.live = { N: String(live.length) };
  Item.version = { N: String(Math.max(...entries.map(({ sequence }) => sequence))) };
  await shop.service.storage.dynamoDb.send(new PutItemCommand({ TableName: shop.service.storage.tableName, Item }));
}

const entry = (i, fields) => ({
  nonce: String(i).padStart(12, 'n'),
  attempt: 'aaaaaa',
  state: 'held',
  seats: 1,
  priceMinor: SALES_LIMITS.totalMinor,
  sequence: 1_000_000 + i,
  revenueMinor: 0,
  holdUntil: START + 1000,
  ...fields,
});

const putDetails = (departure, entries) =>
  shop.service.services.bookings.putDetails(
    entries.map(({ nonce, attempt }) => ({ departure: departure.id, nonce, attempt, createdAt: START })),
  );

test('the largest departure fits its item at the limit of live bookings, refuses one more, and can still cancel', async () => {
  const longest = 0.0000012345678901234567;
  const overrides = pairs.map((pair) => ({ ...pair, minPrice: longest, maxPrice: longest, closed: false }));
  const minutes = stopIds.map(() => longest);
  const departure = await shop.open({ route: 'largest', minutes, arrivals: minutes });
  // Stored directly: the API refuses limits that leave no price, so it accepts none that are longer than these.
  const { departures } = shop.service.services;
  const stored = await departures.get(departure.id);
  const id = 'x'.repeat(64);
  const largest = {
    ...stored,
    settings: { ...stored.settings, overrides },
    timetable: { run: id, given: { ...stored.settings, route: id, demandFactor: longest } },
    onSale: Array.from({ length: 15 }, (_, i) => START + i),
  };
  expect(await departures.edit(stored, largest)).toBe(true);
  const ofOrder = { evidence: { origin: 'quote', quotedAt: START }, orderVersion: 1_000 };
  const entries = Array.from({ length: SALES_LIMITS.ledgerEntries }, (_, i) =>
    entry(i, { ...ofOrder, firstLeg: 36 + (i % 27), endLeg: 37 + (i % 27), state: i < 4000 ? 'held' : 'abandoned' }),
  );
  await fill(departure, entries);
  await putDetails(departure, entries.slice(0, 1));
  const full = await departure.item();
  const change = changeOf(
    ...[0, 1].map((side) => Object.fromEntries([...'abcdefgh'].map((name) => [name, String(side).repeat(370)]))),
  );
  const event = {
    id,
    at: START,
    type: 'departure.changed',
    actor: '🚌'.repeat(100),
    subject: `departures/${id}`,
    change,
    after: [1e9, 1e9, 1e9],
  };
  const outbox = { SS: new Array(MOST_WAITING).fill(JSON.stringify(event)) };
  expect(bytesOf(outbox)).toBeGreaterThan(30_000);
  expect(bytesOf({ M: { ...full, outbox } })).toBeLessThan(400 * 1024);
  expect(bytesOf({ M: { ...full, outbox } })).toBeGreaterThan(350 * 1024);

  expect(outcome(await departure.sell(first, last))).toBe('409 booking-limit');
  expect(await departure.item()).toEqual(full);
  expect((await departure.cancel({ id: `${departure.id}.${entries[0].nonce}` })).body.status).toBe('cancelled');
  const racers = await Promise.all([departure.sell(first, last), departure.sell(first, last)]);
  expect(racers.map(outcome).sort()).toEqual(['201', '409 booking-limit']);
  expect(Object.keys((await departure.item()).ledger.M).length).toBeLessThanOrEqual(SALES_LIMITS.ledgerEntries);

  shop.service.clock.now += 1000;
  expect(outcome(await departure.sell(first, last))).toBe('201');
});

test('with 63 legs and 300 expired holds in the way, no expression passes 4 KB or 300 operators', async () => {
  const departure = await shop.open({ route: 'largest' });
  const holds = Array.from({ length: 300 }, (_, i) => entry(i, { firstLeg: 0, endLeg: 63, seats: 3 }));
  await fill(departure, holds);
  await putDetails(departure, holds);
  shop.service.clock.now += 1000;

  expect(outcome(await departure.patch({ seats: 500 }))).toBe('200');
  const { status, body } = await departure.sell(first, last, { seats: 500, price: euros(1) });
  expect(status).toBe(201);
  expect((await departure.cancel(body)).body.status).toBe('cancelled');
  expect((await expectConsistent(departure)).bookings).toHaveLength(301);

  const expressions = shop.service.calls.flatMap(({ input }) => [
    input.ConditionExpression ?? '',
    input.UpdateExpression ?? '',
  ]);
  expect(expressions.some((expression) => expression.includes('REMOVE'))).toBe(true);
  expect(Math.max(...expressions.map((expression) => Buffer.byteLength(expression)))).toBeLessThan(4096);
  expect(Math.max(...expressions.map((expression) => expression.split(/[+(]/).length))).toBeLessThan(300);
});

test('at the limit of live bookings, a quote says sold out although there are seats', async () => {
  const stops = [...'ABCDEF'].map((id) => ({ id }));
  await shop.service.putRoute(
    'long',
    smallRoute({ stops, vehicle: { seats: 1000 }, occupancy: { kind: 'windows', width: 1 } }),
  );
  const departure = await shop.open({ route: 'long' });
  const entries = Array.from({ length: SALES_LIMITS.liveBookings }, (_, i) =>
    entry(i, { firstLeg: i % 5, endLeg: 1 + (i % 5) }),
  );
  await fill(departure, entries.slice(1));
  expect((await departure.ask()).body.available).toBe(true);
  await fill(departure, entries);
  expect((await departure.ask()).body.reason).toBe('sold-out');
});

test('a list of departures with many overrides is cut to what Lambda can answer, and loses none', async () => {
  const overrides = pairs.map((pair) => ({ ...pair, closed: true }));
  const departsAt = '2031-01-01T00:00:00Z';
  const ids = [
    (await shop.open({ route: 'largest', departsAt, overrides })).id,
    (await shop.open({ route: 'largest', departsAt, overrides })).id,
  ];
  const list = (cursor = '') => shop.service.admin('GET', `/v1/departures?after=${departsAt}&cursor=${cursor}`);
  const first = await list();
  expect(Buffer.byteLength(JSON.stringify(first.text))).toBeLessThan(6e6);
  expect([...first.body.items, ...(await list(first.body.next)).body.items].map(({ id }) => id)).toEqual(ids.sort());
});

test('an item of a newer format is left alone, and the log says why', async () => {
  const departure = await shop.open();
  const Item = { ...(await departure.item()), format: { N: '3' } };
  await shop.service.storage.dynamoDb.send(new PutItemCommand({ TableName: shop.service.storage.tableName, Item }));
  expect([await departure.sell(), await departure.patch({ closed: true })].map(outcome)).toEqual([
    '503 unavailable',
    '503 unavailable',
  ]);
  expect(shop.service.logs.findLast(({ error }) => error).error.message).toMatch(
    /format 3, which needs a newer Fareline/,
  );
  expect(await departure.item()).toEqual(Item);
});

test.each([
  ["loads that are not its entries' sum", { loads: { L: [{ N: '0' }, { N: '0' }] } }, 'live entries take 1,1'],
  ['an entry that is cut short', { ledger: { M: { nonce: { S: 'caaaaaa0 2' } } } }, 'the entry nonce'],
  ['no currency', { currency: undefined }, 'currency'],
])('an item with %s sells nothing, and the log names it', async (_, damage, cause) => {
  const departure = await shop.open();
  await departure.sell();
  const Item = Object.fromEntries(
    Object.entries({ ...(await departure.item()), ...damage }).filter(([, value]) => value),
  );
  await shop.service.storage.dynamoDb.send(new PutItemCommand({ TableName: shop.service.storage.tableName, Item }));
  expect([await departure.sell(), await departure.ask()].map(outcome)).toEqual(['503 unavailable', '503 unavailable']);
  const { message } = shop.service.logs.findLast(({ error }) => error).error;
  expect(message).toContain(`departure#${departure.id}`);
  expect(message).toContain(cause);
});
