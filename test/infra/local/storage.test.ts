import { mkdtemp, rm } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GetItemCommand, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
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

test("an event's key is encoded as S3 encodes it", async () => {
  const keys = [];
  storage.onObjectCreated((event) => keys.push(event.Records[0].s3.object.key));
  await put(storage, 'jobs/a b+ł=1.json', '{}');
  expect(keys).toEqual(['jobs/a+b%2B%C5%82%3D1.json']);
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
