// The API's bundle and the bare calls, with nothing else in the process, as on Lambda. Its log is its standard output.
import { randomUUID } from 'node:crypto';
import { GetItemCommand, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { createClients } from '../../../lib/aws/clients.ts';
import { compare, expectOffer } from './load.ts';

// As the SDK comes, and with the service's one setting for speed.
const [plain, tuned] = [createClients(process.env).dynamoDb, createClients(process.env).dynamoDb];
plain.config.cacheMiddleware = false;
const bundle = import(process.argv[2]);

process.on('message', async ({ event, read, write, warmUps }) => {
  const { handler } = await bundle;
  const quote = async () => expectOffer((await handler(event)).body);
  const bare = (dynamoDb) => async () => {
    await dynamoDb.send(new GetItemCommand(read));
    await dynamoDb.send(new PutItemCommand({ ...write, Item: { ...write.Item, sk: { S: randomUUID() } } }));
  };
  process.send(await compare([quote, bare(plain), bare(tuned)], 1, warmUps));
});
process.on('disconnect', () => process.exit());
