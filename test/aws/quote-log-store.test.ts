import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createClients } from '../../lib/aws/clients.ts';
import { DynamoTable } from '../../lib/aws/dynamo-table.ts';
import { quoteLogStore } from '../../lib/aws/quote-log-store.ts';
import { START } from '../support/service.ts';
import { useShop } from '../support/shop.ts';

const shop = useShop();

// Three a millisecond, so that pages end between questions of one instant.
const questions = Array.from({ length: 120 }, (_, i) => ({
  nonce: `nonce-${String(i).padStart(6, '0')}`,
  route: 'busy',
  departure: 'd',
  quotedAt: START + Math.floor(i / 3),
  departsAt: START,
  seats: 1,
  demandFactor: 1,
  currency: 'EUR',
  reason: 'not-served',
}));

async function readAll(query) {
  const items = [];
  let cursor: string;
  do {
    const page = await shop.service.services.quoteLog.read({ route: 'busy', limit: 32, cursor, ...query });
    expect(page.items.length).toBeLessThanOrEqual(32);
    items.push(...page.items);
    cursor = page.next;
  } while (cursor);
  return items;
}

beforeAll(() => shop.service.services.quoteLog.append([...questions, { ...questions[0], route: 'busy2' }]));

test("a route's questions come back once each and in order, either way round", async () => {
  expect(await readAll({})).toEqual(questions);
  expect(await readAll({ newestFirst: true })).toEqual(questions.toReversed());
});

test('a period includes its start and excludes its end', async () => {
  const period = { after: START + 10, before: START + 30 };
  expect(await readAll(period)).toEqual(questions.slice(30, 90));
  expect(await readAll({ ...period, newestFirst: true })).toEqual(questions.slice(30, 90).reverse());
  expect(await readAll({ after: START + 30, before: START + 10 })).toEqual([]);
});

test("a route's questions are spread over eight partitions, and expire after 400 days", async () => {
  await shop.service.services.quoteLog.append(questions);
  const items = shop.service.calls
    .flatMap(({ input }) => Object.values(input.RequestItems).flat())
    .map(({ PutRequest }) => PutRequest.Item);
  expect(new Set(items.map(({ pk }) => pk.S)).size).toBe(8);
  expect(Number(items[0].ttl.N)).toBe(START / 1000 + 400 * 86_400);
});

test('what DynamoDB leaves of a batch is written again', async () => {
  const throttled = questions.slice(0, 5).map((question) => ({ ...question, route: 'throttled' }));
  shop.service.intercept = async ({ input }, send) => {
    shop.service.intercept = undefined;
    const [[table, requests]] = Object.entries(input.RequestItems);
    const left = requests.splice(2);
    const result = await send();
    result.output.UnprocessedItems = { [table]: left };
    return result;
  };
  await shop.service.services.quoteLog.append(throttled);
  expect(await readAll({ route: 'throttled' })).toEqual(throttled);
});

test("a route's questions are spread over all eight partitions", async () => {
  const { dynamoDb, tableName } = shop.service.storage;
  const table = new DynamoTable(dynamoDb, tableName);
  for (let shard = 0; shard < 8; shard++) {
    // 15 are expected, with a standard deviation of 3.6.
    expect((await table.query({ partition: `quotes#busy#${shard}` })).length).toBeGreaterThan(4);
  }
});

test('a write that gets no answer is given up after five seconds', async () => {
  const { dynamoDb } = createClients(shop.service.env);
  dynamoDb.middlewareStack.add(() => () => new Promise(() => {}), { step: 'initialize' });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const writing = quoteLogStore(new DynamoTable(dynamoDb, 'unused')).append([questions[0]]);
  vi.advanceTimersByTime(5_000);
  await expect(writing).rejects.toThrow('DynamoDB gave no answer in 5000 ms');
});
