import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { GetItemCommand } from '@aws-sdk/client-dynamodb';
import { HeadBucketCommand } from '@aws-sdk/client-s3';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startStorage } from '../../infra/local/storage.ts';
import { createClients } from '../../lib/aws/clients.ts';

const storage = await startStorage();
afterAll(() => storage.close());

/** Passes connections on. Those that it forgets look open to the client, and are reset when next used, as by a NAT. */
async function startRelay(target) {
  const pairs = [];
  const server = createServer((near) => {
    const far = connect(Number(new URL(target).port), '127.0.0.1');
    pairs.push([near, far]);
    for (const socket of [near, far]) socket.on('error', () => {});
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relay = {
    url: `http://127.0.0.1:${server.address().port}`,
    resets: 0,
    connections: () => pairs.length,
    forget() {
      for (const [near, far] of pairs) {
        near.unpipe(far);
        near.once('data', () => ++relay.resets && near.resetAndDestroy()).resume();
      }
    },
  };
  onTestFinished(() => {
    for (const socket of pairs.flat()) socket.destroy();
    server.close();
  });
  return relay;
}

const read = (TableName) => new GetItemCommand({ TableName, Key: { pk: { S: 'a' }, sk: { S: 'b' } } });

describe.each([
  ['DYNAMODB', ({ dynamoDb }, name = storage.tableName) => dynamoDb.send(read(name))],
  ['S3', ({ s3 }, Bucket = storage.bucketName) => s3.send(new HeadBucketCommand({ Bucket }))],
])('with a dozen idle connections to %s', (service, send) => {
  async function warmClient() {
    const variable = `AWS_ENDPOINT_URL_${service}`;
    const relay = await startRelay(storage.environment[variable]);
    const clients = createClients({ ...storage.environment, [variable]: relay.url });
    const call = (name?) => send(clients, name);
    await Promise.all(Array.from({ length: 12 }, () => call()));
    expect(relay.connections()).toBeGreaterThan(3);
    return { relay, call };
  }

  test('stale ones cost the next call one try, and later calls none', async () => {
    const { relay, call } = await warmClient();
    relay.forget();
    expect((await call()).$metadata.attempts).toBe(2);
    await Promise.all([call(), call(), call()]);
    expect(relay.resets).toBe(1);
  });

  test('after a long freeze none of them is tried', async () => {
    const { relay, call } = await warmClient();
    relay.forget();
    vi.setSystemTime(Date.now() + 31_000);
    onTestFinished(() => void vi.useRealTimers());
    await call();
    expect(relay.resets).toBe(0);
  });

  test('sound ones are kept, also when the service refuses a call', async () => {
    const { relay, call } = await warmClient();
    const before = relay.connections();
    await expect(call('absent')).rejects.toMatchObject({ $fault: 'client' });
    await Promise.all([call(), call(), call()]);
    expect(relay.connections()).toBe(before);
  });
});
