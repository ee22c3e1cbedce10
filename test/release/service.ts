import { rmSync } from 'node:fs';
import { PutItemCommand, paginateScan } from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { startStorage } from '../../infra/local/storage.ts';
import { startService } from '../support/service.ts';
import { objectCreatedEvent, releasedFolder, WRITTEN_AT } from './samples.ts';

/** As `startService`, on what the first release stored. Nothing has run on it yet: its jobs wait for `settle()`. */
export async function startOnRelease(options = {}) {
  const service = await startService(options);
  service.clock.now = WRITTEN_AT;
  const folder = releasedFolder();
  const { dynamoDb, s3, tableName: TableName, bucketName: Bucket, close } = await startStorage({ folder });
  for await (const { Items } of paginateScan({ client: dynamoDb }, { TableName })) {
    await Promise.all(Items.map((Item) => service.storage.dynamoDb.send(new PutItemCommand({ TableName, Item }))));
  }
  for (const { Key } of (await s3.send(new ListObjectsV2Command({ Bucket }))).Contents) {
    if (Key.startsWith('jobs/')) service.events.push(objectCreatedEvent(Key));
    const Body = await (await s3.send(new GetObjectCommand({ Bucket, Key }))).Body.transformToByteArray();
    await service.storage.s3.send(new PutObjectCommand({ Bucket, Key, Body }));
  }
  await close();
  rmSync(folder, { recursive: true });
  return service;
}
