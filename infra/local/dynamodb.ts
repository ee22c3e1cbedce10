import type { Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CreateTableCommand,
  DescribeTableCommand,
  type DynamoDBClient,
  type KeySchemaElement,
  ResourceInUseException,
} from '@aws-sdk/client-dynamodb';
import dynalite from 'dynalite';
import { TABLE_SCHEMA } from '../../lib/aws/table-schema.ts';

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

/** Creates the service's table, unless it is there from an earlier run. */
export async function ensureTable(client: DynamoDBClient, TableName: string): Promise<void> {
  const { listing } = TABLE_SCHEMA;
  const keys = [...keySchema(TABLE_SCHEMA), ...keySchema(listing)];
  const create = new CreateTableCommand({
    TableName,
    BillingMode: 'PAY_PER_REQUEST',
    AttributeDefinitions: keys.map(({ AttributeName }) => ({ AttributeName, AttributeType: 'S' })),
    KeySchema: keySchema(TABLE_SCHEMA),
    GlobalSecondaryIndexes: [
      { IndexName: listing.name, KeySchema: keySchema(listing), Projection: { ProjectionType: 'KEYS_ONLY' } },
    ],
  });
  try {
    await client.send(create);
  } catch (error) {
    if (error instanceof ResourceInUseException) return;
    throw error;
  }
  while ((await client.send(new DescribeTableCommand({ TableName }))).Table?.TableStatus !== 'ACTIVE') await sleep(2);
}
