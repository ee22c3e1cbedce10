import { mkdtemp, rm } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GetItemCommand, PutItemCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { Level } from 'level';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startStorage } from '../../../infra/local/storage.ts';

const storage = await startStorage({ guarded: true });
afterAll(() => storage.close());

const put = (to, Key, Body) => to.s3.send(new PutObjectCommand({ Bucket: to.bucketName, Key, Body }));
const get = async (from, Key) =>
  (await from.s3.send(new GetObjectCommand({ Bucket: from.bucketName, Key }))).Body.transformToString();
const Key = { pk: { S: 'a' }, sk: { S: 'b' } };

test('items and objects survive a restart', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'fareline-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const first = await startStorage({ folder });
  await first.dynamoDb.send(new PutItemCommand({ TableName: first.tableName, Item: Key }));
  await put(first, 'kept', 'bytes');
  await first.close();

  const second = await startStorage({ folder });
  expect((await second.dynamoDb.send(new GetItemCommand({ TableName: second.tableName, Key }))).Item).toEqual(Key);
  expect(await get(second, 'kept')).toBe('bytes');
  await second.close();
});

test.each([
  ['lacks the due index', (table) => ({ ...table, GlobalSecondaryIndexes: table.GlobalSecondaryIndexes.slice(0, 1) })],
  ['was left half made by a crash', (table) => ({ ...table, TableStatus: 'CREATING' })],
])('a stored table that %s opens with its items and both indexes', async (_, change) => {
  const folder = await mkdtemp(join(tmpdir(), 'fareline-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const first = await startStorage({ folder });
  const TableName = first.tableName;
  const listed = { ...Key, listPk: { S: 'c' }, listSk: { S: 'd' } };
  await first.dynamoDb.send(new PutItemCommand({ TableName, Item: listed }));
  await first.close();
  const store = new Level(join(folder, 'dynamodb'), { valueEncoding: 'json' });
  await store.put('table~fareline', change(await store.get('table~fareline')));
  await store.close();

  const { dynamoDb, close } = await startStorage({ folder });
  const due = { ...Key, sk: { S: 'other' }, duePk: { S: 'e' }, dueSk: { S: 'f' } };
  await dynamoDb.send(new PutItemCommand({ TableName, Item: { ...due, more: { S: 'not a key' } } }));
  const scan = async (IndexName) => (await dynamoDb.send(new ScanCommand({ TableName, IndexName }))).Items;
  expect([await scan('listing'), await scan('due')]).toEqual([[listed], [due]]);
  await close();
});

test('a reader of an object that is being overwritten gets the whole old one or the whole new one', async () => {
  const versions = ['a'.repeat(300_000), 'b'.repeat(100_000)];
  await put(storage, 'table', versions[0]);
  const rounds = Array.from({ length: 20 }, async (_, round) => {
    const [, read] = await Promise.all([put(storage, 'table', versions[round % 2]), get(storage, 'table')]);
    return versions.includes(read);
  });
  expect(await Promise.all(rounds)).not.toContain(false);
});

test("guarded servers refuse a caller without the run's token", async () => {
  expect((await fetch(`${storage.s3Endpoint}/${storage.bucketName}`)).status).toBe(403);
  expect((await fetch(storage.sqsEndpoint, { method: 'POST' })).status).toBe(403);
  expect((await fetch(storage.dynamoDbEndpoint, { method: 'POST' })).status).toBe(403);
});

test('a client that hangs up in mid-request does not stop DynamoDB', async () => {
  const socket = connect(Number(new URL(storage.dynamoDbEndpoint).port), '127.0.0.1');
  const token = `x-amz-security-token: ${storage.credentials.sessionToken}`;
  socket.end(`POST / HTTP/1.1\r\nhost: x\r\n${token}\r\ncontent-length: 99\r\n\r\n{`);
  await socket.toArray();
  const { Item } = await storage.dynamoDb.send(new GetItemCommand({ TableName: storage.tableName, Key }));
  expect(Item).toBeUndefined();
});
