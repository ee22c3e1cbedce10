import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PutItemCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import { expect, onTestFinished, test } from 'vitest';
import { isDue } from '../../../infra/local/schedule.ts';
import { ServiceLog } from '../../../infra/local/service-log.ts';
import { startStorage } from '../../../infra/local/storage.ts';
import { deleteExpiredItems } from '../../../infra/local/time-to-live.ts';
import { scratchFolder } from '../../support/serve.ts';

test.each([
  ['2027-03-01T01:59Z', '2027-03-01T02:00Z', true],
  ['2027-03-01T02:00Z', '2027-03-02T01:59Z', false],
  ['2027-03-01T12:00Z', '2027-03-09T01:00Z', true],
])('after a run at %s, the schedule at %s is due: %s', (last, now, due) => {
  expect(isDue(new Date(last), new Date(now))).toBe(due);
});

test('items are deleted once their time to live has passed, and no others', async () => {
  const storage = await startStorage();
  onTestFinished(() => storage.close());
  const { dynamoDb, tableName: TableName } = storage;
  const put = (sk, rest) =>
    dynamoDb.send(new PutItemCommand({ TableName, Item: { pk: { S: 'a' }, sk: { S: sk }, ...rest } }));
  // More than a page of them.
  for (let i = 0; i < 210; i++) await put(`expired ${i}`, { ttl: { N: '999' } });
  await put('running', { ttl: { N: '1001' } });
  await put('for ever', {});

  await deleteExpiredItems(storage, new Date(1_000_000));
  const { Items } = await dynamoDb.send(new ScanCommand({ TableName }));
  expect(Items.map((item) => item.sk.S)).toEqual(['for ever', 'running']);
});

test('the log keeps two files at most, and only its errors reach the terminal', () => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'log');
  const remarks = [];
  const log = new ServiceLog(file, (text) => remarks.push(text), 8);
  for (const line of ['{"level":"ERROR","message":"broken"}', 'one', 'two', 'three']) log.write(line);
  log.close();
  expect([readFileSync(`${file}.1`, 'utf8'), readFileSync(file, 'utf8')]).toEqual(['one\ntwo\n', 'three\n']);
  expect(remarks).toEqual([`error: broken (see ${file})`]);
});
