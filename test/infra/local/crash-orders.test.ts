import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { clockAt, scratchFolder, startServe } from '../../support/serve.ts';
import { smallRoute } from '../../support/service.ts';

const PATIENT = { timeout: 90_000, interval: 50 };
const [SEATS, RIDES] = [20, ['out', 'back']];

test('after kill -9 among racing orders, each has both rides or none, and the sweep frees the other seats', async () => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  async function serve(env?) {
    const server = await startServe(folder, { FARELINE_EXAMPLE: 'none', ...env });
    onTestFinished(() => server.stop());
    return server;
  }
  const before = await serve();
  await before.call('PUT', '/v1/routes/r', smallRoute({ vehicle: { seats: SEATS } }));
  await expect.poll(async () => (await before.call('GET', '/v1/routes/r')).body.status, PATIENT).toBe('ready');
  for (const id of RIDES)
    await before.call('PUT', `/v1/departures/${id}`, { route: 'r', departsAt: '2099-01-01T00:00:00Z' });
  const ask = async (departure) =>
    (await before.call('POST', '/v1/quotes', { departure, from: 'A', to: 'C' })).body.quote;
  const requests = await Promise.all(
    Array.from({ length: 30 }, async (_, i) => ({ quotes: await Promise.all(RIDES.map(ask)), reference: `r${i}` })),
  );

  const [acknowledged, unsent] = [[], [...requests]];
  async function buyer() {
    for (let request = unsent.pop(); request; request = unsent.pop()) {
      const { status, body } = await before.call('POST', '/v1/orders', request);
      if (status === 201 && acknowledged.push(body) === 6) await before.stop('SIGKILL');
    }
  }
  await Promise.allSettled(Array.from({ length: 10 }, buyer));
  expect(acknowledged.length).toBeGreaterThanOrEqual(6);
  expect(unsent.length).toBeGreaterThan(0);

  const after = await serve(clockAt(Date.now() + 60_000));
  const found = await Promise.all(
    requests.map(({ reference }) => after.call('GET', `/v1/orders?reference=${reference}`)),
  );
  const orders = found.flatMap(({ body }) => body.items);
  expect(orders).toEqual(expect.arrayContaining(acknowledged));
  for (const { tickets } of orders)
    expect(tickets.map(({ departure, status }) => `${departure} ${status}`)).toEqual([
      'out confirmed',
      'back confirmed',
    ]);
  const loads = () =>
    Promise.all(RIDES.map(async (id) => (await after.call('GET', `/v1/departures/${id}`)).body.loads[0]));
  await expect.poll(loads, PATIENT).toEqual([orders.length, orders.length]);

  // A site that got no answer sends its order again, whether or not the first try took effect.
  const repeats = await Promise.all(requests.map((request) => after.call('POST', '/v1/orders', request)));
  expect(repeats.filter(({ status }) => status < 300)).toHaveLength(SEATS);
  expect(await loads()).toEqual([SEATS, SEATS]);
});
