import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startStorage } from '../../../infra/local/storage.ts';
import { DynamoTable } from '../../../lib/aws/dynamo-table.ts';
import { Outbox } from '../../../lib/aws/outbox.ts';
import { routeStore } from '../../../lib/aws/route-store.ts';
import { scratchFolder, startServe } from '../../support/serve.ts';
import { smallRoute } from '../../support/service.ts';

const PATIENT = { timeout: 90_000, interval: 20 };

function dataFolder() {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

async function serve(folder) {
  const server = await startServe(folder, { FARELINE_EXAMPLE: 'none' });
  onTestFinished(() => server.stop());
  return server;
}

const statusOf = async (server, id) => (await server.call('GET', `/v1/routes/${id}`)).body.status;

test('kill -9 in mid-sale and a restart lose no acknowledged booking, and book no quote twice', async () => {
  const folder = dataFolder();
  const before = await serve(folder);
  await before.call(
    'PUT',
    '/v1/routes/r',
    smallRoute({ vehicle: { seats: 100 }, occupancy: { kind: 'windows', width: 1 } }),
  );
  await expect.poll(() => statusOf(before, 'r'), PATIENT).toBe('ready');
  await before.call('PUT', '/v1/departures/d', { route: 'r', departsAt: '2099-01-01T00:00:00Z' });
  const ask = async () => (await before.call('POST', '/v1/quotes', { departure: 'd', from: 'A', to: 'C' })).body.quote;
  const quotes = await Promise.all(Array.from({ length: 60 }, ask));

  const acknowledged = new Map();
  const unsent = [...quotes];
  async function buyer() {
    for (let quote = unsent.pop(); quote; quote = unsent.pop()) {
      const { status, body } = await before.call('POST', '/v1/bookings', { quote });
      if (status === 201) acknowledged.set(quote, body);
      if (acknowledged.size === 20) await before.stop('SIGKILL');
    }
  }
  await Promise.allSettled(Array.from({ length: 8 }, buyer));
  expect(acknowledged.size).toBeGreaterThanOrEqual(20);
  expect(acknowledged.size).toBeLessThan(quotes.length);

  const after = await serve(folder);
  for (const booking of acknowledged.values()) {
    expect(await after.call('GET', `/v1/bookings/${booking.id}`)).toEqual({ status: 200, body: booking });
  }
  // A site that got no answer sends its quote again, whether or not the first try took effect.
  await Promise.all(quotes.map((quote) => after.call('POST', '/v1/bookings', { quote })));
  expect((await after.call('GET', '/v1/departures/d')).body.loads).toEqual([60, 60]);
});

test('a solve blocks no quote, and resumes after kill -9', async () => {
  const folder = dataFolder();
  const before = await serve(folder);
  await before.call('PUT', '/v1/routes/r', smallRoute());
  await expect.poll(() => statusOf(before, 'r'), PATIENT).toBe('ready');
  await before.call('PUT', '/v1/departures/d', { route: 'r', departsAt: '2099-01-01T00:00:00Z' });
  const ask = () => before.call('POST', '/v1/quotes', { departure: 'd', from: 'A', to: 'C' });
  await ask();
  const van = JSON.parse(readFileSync(new URL('../../../examples/routes/van.json', import.meta.url), 'utf8'));
  await before.call('PUT', '/v1/routes/van', { ...van, occupancy: { kind: 'legs' } });
  expect((await ask()).body.available).toBe(true);
  expect(await statusOf(before, 'van')).toBe('solving');
  await before.stop('SIGKILL');

  // The hardest case: the dead solver had taken the job on, and its claim has not run out.
  const storage = await startStorage({ folder });
  const routes = routeStore(new Outbox({ table: new DynamoTable(storage.dynamoDb, storage.tableName) }));
  const record = await routes.read('van');
  const work = { ...record.work, runner: 'dead', dueAt: Date.now() + 900_000 };
  expect(await routes.write({ ...record, version: record.version + 1, work })).toBe(true);
  await storage.close();

  const after = await serve(folder);
  await expect.poll(() => statusOf(after, 'van'), PATIENT).toBe('ready');
});

test('a night that was missed is caught up on the next start, and its jobs mend a lost table', async () => {
  const folder = dataFolder();
  const before = await serve(folder);
  await before.call('PUT', '/v1/routes/r', smallRoute());
  await expect.poll(() => statusOf(before, 'r'), PATIENT).toBe('ready');
  await before.welcomed();
  await before.stop();

  const stateFile = join(folder, 'fareline.json');
  const state = () => JSON.parse(readFileSync(stateFile, 'utf8'));
  writeFileSync(stateFile, JSON.stringify({ ...state(), scheduledAt: '2020-01-01T00:00:00Z' }));
  rmSync(join(folder, 's3/fareline/tables'), { recursive: true });
  rmSync(join(folder, 'service.log'));

  await serve(folder);
  await expect.poll(() => Date.now() - Date.parse(state().scheduledAt), PATIENT).toBeLessThan(3_600_000);
  // Nobody has asked about this route, so only the schedule can have noticed.
  await expect.poll(() => readFileSync(join(folder, 'service.log'), 'utf8'), PATIENT).toMatch(/"solved".*"route":"r"/);
});
