import { DeleteItemCommand, paginateScan } from '@aws-sdk/client-dynamodb';
import { conditionally } from '../../lib/aws/dynamo-table.ts';
import { TABLE_SCHEMA } from '../../lib/aws/table-schema.ts';
import type { Storage } from './storage.ts';

/** Deletes the items whose time to live has passed, as DynamoDB does and dynalite doesn't. */
export async function deleteExpiredItems(
  { dynamoDb: client, tableName: TableName }: Storage,
  now: Date,
): Promise<void> {
  const { partitionKey, sortKey, timeToLive } = TABLE_SCHEMA;
  const expired = '#ttl < :now';
  const ExpressionAttributeValues = { ':now': { N: String(Math.floor(now.getTime() / 1000)) } };
  // Small pages, because dynalite shares its thread with the HTTP front.
  const pages = paginateScan(
    { client, pageSize: 200 },
    {
      TableName,
      FilterExpression: expired,
      ProjectionExpression: '#pk, #sk',
      ExpressionAttributeNames: { '#ttl': timeToLive, '#pk': partitionKey, '#sk': sortKey },
      ExpressionAttributeValues,
    },
  );
  for await (const { Items = [] } of pages) {
    for (const Key of Items) {
      const stillExpired = { ConditionExpression: expired, ExpressionAttributeNames: { '#ttl': timeToLive } };
      await conditionally(
        client.send(new DeleteItemCommand({ TableName, Key, ...stillExpired, ExpressionAttributeValues })),
      );
    }
  }
}
