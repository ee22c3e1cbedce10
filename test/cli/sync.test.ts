import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { behindGateway } from '../support/http.ts';
import { scratchFolder, spawnBuilt, startServe } from '../support/serve.ts';

const scratch = scratchFolder();
const folder = join(scratch, 'data');
const server = await startServe(folder, { FARELINE_ADMIN_KEY: undefined, FARELINE_EXAMPLE: 'none' });
afterAll(async () => {
  await server.stop();
  rmSync(scratch, { recursive: true });
});

const start = (...args) => spawnBuilt(args, { FARELINE_DATA: folder });
const run = async (...args) => (await start(...args)).ended;
const fares = join(scratch, 'fares.csv');
writeFileSync(fares, 'From;To;Fare\r\nLjubljana;Bled;9,50\r\nLubiana;Kranj;4\r\n');
const SYNC = ['sync', 'examples/lakes/feed', '--seats', '8', '--days', '3', '--fares', fares];
const asSales = (method, path, body) => server.call(method, path, body, 'test-sales-key');
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

// These follow one feed, in order, beside a local service whose address and admin key they aren't told.

test('a dry run lists what would go on sale, and names the fares that match no stop', async () => {
  const { code, stdout, stderr } = await run(...SYNC, '--dry-run');
  expect(code).toBe(0);
  expect(stdout).toMatch(/new +L1-Ljubljana-Bohinjska_Bistrica +Ljubljana – Bohinjska Bistrica \(line L1\): 1 run/);
  expect(stdout).toMatch(/2 routes and 2 runs would be on sale. Departures: \d created/);
  expect(stderr).toMatch(/fares.csv: "Lubiana" is no stop.*line 3/);
  expect((await asSales('GET', '/v1/stops')).body.items).toEqual([]);
});

test('a sync that is killed is finished by the next, and a third changes nothing', async () => {
  const { child, output, ended } = await start(...SYNC);
  child.stderr.on('data', () => output.stderr.includes('Uploading') && child.kill('SIGKILL'));
  await ended;
  expect(await run(...SYNC)).toMatchObject({ code: 0, stderr: expect.stringContaining(`${server.url}/console`) });
  const { body } = await asSales('POST', '/v1/journeys', {
    from: 'LJU',
    to: 'BLE',
    after: inDays(1),
    before: inDays(2.5),
  });
  expect((await asSales('POST', '/v1/bookings', { quote: body.items[0].rides[0].quote })).status).toBe(201);

  expect(JSON.parse((await run(...SYNC, '--json')).stdout)).toMatchObject({
    routes: 2,
    runs: 2,
    departures: { created: 0, moved: 0, removed: 0 },
    conflicts: [],
    skipped: [],
    unmatchedFares: [{ line: 3, stop: 'Lubiana' }],
  });
});

test('export-sales prints the booking, and names an option that is wrong', async () => {
  const { stdout } = await run('export-sales', '--after', inDays(0), '--before', inDays(4));
  expect(stdout.trim().split(/\r?\n/)).toEqual([
    expect.stringMatching(/^departure,route,boards_at,/),
    expect.stringMatching(/^morning-\d{8},L1-Ljubljana-Bohinjska_Bistrica,.*,LJU,BLE,.*,EUR,9\.50?,confirmed,/),
  ]);
  const file = join(scratch, 'sales.csv');
  await run('export-sales', '--after', inDays(0), '--before', inDays(4), '-o', file);
  const wrong = await run('export-sales', '--after', '1.6.2030', '--before', inDays(4), '-o', file);
  expect(readFileSync(file, 'utf8')).toBe(`\uFEFF${stdout}`);
  expect(wrong).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/^--after: is "1.6.2030"/) });
});

test("the data folder's key is sent to no other port", async () => {
  const requests = [];
  const other = await behindGateway(async (event) => requests.push(event) && { statusCode: 200, body: '{}' });
  onTestFinished(other.close);
  expect({ ...(await run(...SYNC, '--url', other.url)), requests }).toMatchObject({
    requests: [],
    code: 2,
    stderr: expect.stringContaining('FARELINE_ADMIN_KEY: is not set'),
  });
});
