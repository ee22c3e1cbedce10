import assert from 'node:assert/strict';
import { startStorage } from '../../../infra/local/storage.ts';
import { DynamoTable } from '../../../lib/aws/dynamo-table.ts';
import { memoryTable } from './memory-table.ts';
import { simulate } from './simulation.ts';

/** The same simulation through the real SDK client, on a local DynamoDB of its own. It also checks the table in memory. */
export async function simulateOnServer(options) {
  const storage = await startStorage();
  const [real, shadow] = [new DynamoTable(storage.dynamoDb, storage.tableName), memoryTable()];
  const onBoth =
    (name) =>
    async (...args) => {
      const result = await real[name](...args);
      assert.equal(await shadow[name](...args), result, `${name} of ${args[0].pk} in memory`);
      return result;
    };
  const writes = Object.fromEntries(['put', 'delete', 'putIf', 'update'].map((name) => [name, onBoth(name)]));
  try {
    return await simulate({ ...options, table: Object.assign(Object.create(real), writes) });
  } finally {
    await storage.close();
  }
}
