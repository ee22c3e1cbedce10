import { startStorage } from '../../../infra/local/storage.ts';
import { DynamoTable } from '../../../lib/aws/dynamo-table.ts';
import { simulate } from './simulation.ts';

/** The same simulation through the real SDK client, on a local DynamoDB of its own. */
export async function simulateOnServer(options) {
  const storage = await startStorage();
  try {
    return await simulate({ ...options, table: new DynamoTable(storage.dynamoDb, storage.tableName) });
  } finally {
    await storage.close();
  }
}
