import type { Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CreateTableCommand,
  DescribeTableCommand,
  type DynamoDBClient,
  type KeySchemaElement,
  ResourceInUseException,
  type TableDescription,
} from '@aws-sdk/client-dynamodb';
import dynalite from 'dynalite';
import { Level } from 'level';
import { INDEXES, TABLE_SCHEMA } from '../../lib/aws/table-schema.ts';

/** A DynamoDB server that keeps its items in this folder, or in memory. */
export function dynamoDbServer(path?: string): Server {
  // dynalite throws when a client hangs up in mid-request, which would end the process.
  return dynalite({ path, createTableMs: 0 }).on('request', (request) => request.removeAllListeners('error'));
}

function keySchema(keys: { partitionKey: string; sortKey: string }): KeySchemaElement[] {
  return [
    { AttributeName: keys.partitionKey, KeyType: 'HASH' },
    { AttributeName: keys.sortKey, KeyType: 'RANGE' },
  ];
}

const DEFINITION = {
  AttributeDefinitions: [TABLE_SCHEMA, ...INDEXES]
    .flatMap(keySchema)
    .map(({ AttributeName }) => ({ AttributeName, AttributeType: 'S' as const })),
  KeySchema: keySchema(TABLE_SCHEMA),
  GlobalSecondaryIndexes: INDEXES.map((index) => ({
    IndexName: index.name,
    KeySchema: keySchema(index),
    Projection: { ProjectionType: 'KEYS_ONLY' as const },
  })),
};

/**
 * Gives a stored table today's indexes, before its server starts. dynalite can't add one, but it finds them in a single
 * record, which one write replaces: a crash leaves the old record or the new. Nothing needs filling in, as long as no
 * older item has a new index's attributes. The same write revives a table whose creation a crash cut short.
 */
export async function upgradeTable(path: string, tableName: string): Promise<void> {
  const store = new Level<string, TableDescription | undefined>(path, { valueEncoding: 'json' });
  try {
    const key = `table~${tableName}`;
    const stored = await store.get(key);
    if (!stored || (stored.TableStatus === 'ACTIVE' && stored.GlobalSecondaryIndexes?.length === INDEXES.length))
      return;
    await store.put(key, { ...stored, ...DEFINITION, TableStatus: 'ACTIVE' }, { sync: true });
  } finally {
    await store.close();
  }
}

/** Creates the service's table, unless it is there from an earlier run. */
export async function ensureTable(client: DynamoDBClient, TableName: string): Promise<void> {
  try {
    await client.send(new CreateTableCommand({ TableName, BillingMode: 'PAY_PER_REQUEST', ...DEFINITION }));
  } catch (error) {
    if (error instanceof ResourceInUseException) return;
    throw error;
  }
  while ((await client.send(new DescribeTableCommand({ TableName }))).Table?.TableStatus !== 'ACTIVE') await sleep(2);
}
