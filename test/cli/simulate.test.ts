import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { payUpTo, smallMarket, uniformUpTo } from '../simulation/routes.ts';
import { runCli } from './run.ts';

const folder = mkdtempSync(join(tmpdir(), 'fareline-simulate-'));
afterAll(() => rmSync(folder, { recursive: true }));

function routeFile(name: string, fields = {}) {
  const relations = { AB: { acceptance: uniformUpTo(100) } };
  const { route } = smallMarket({ stops: 'ABC', seats: 20, clients: 200, relations, ...fields });
  writeFileSync(join(folder, name), JSON.stringify(route));
  return join(folder, name);
}

const plan = routeFile('plan.json');

test('one departure gives JSON with a number in every field, the same for the same seed only', async () => {
  const run = (...seed) => runCli(['simulate', plan, '--json', '--departures', '1', '--seed', ...seed]);
  const [first, again, other] = await Promise.all([run('0'), run('0'), run('1', '--no-robustness')]);
  expect(again).toEqual({ code: 0, stdout: first.stdout, stderr: '' });
  const result = JSON.parse(first.stdout);
  const earnings = { profit: expect.any(Number), standardError: expect.any(Number), loadFactor: expect.any(Number) };
  expect(result.strategies).toEqual(
    Object.fromEntries(['dynamic', 'fixed', 'buckets', 'bidPrices', 'myopic'].map((name) => [name, earnings])),
  );
  // The bound sells 20 seats to the tenth of 200 clients who pay 90.
  expect(result).toMatchObject({ departures: 1, bound: expect.closeTo(1800, 1), seed: 0, currency: 'EUR' });
  expect(result.robustness.curves.map(({ variation }) => variation)).toEqual([
    'demand',
    'willingnessToPay',
    'willingnessSlope',
  ]);
  expect(JSON.parse(other.stdout).strategies).not.toEqual(result.strategies);
});

test('the table goes to standard output, the report to its file, and remarks to standard error', async () => {
  const truth = routeFile('truth.json', {
    relations: { AB: { acceptance: payUpTo(60), popularity: 3 }, BC: { acceptance: payUpTo(5) } },
  });
  const report = join(folder, 'report.html');
  const { code, stdout, stderr } = await runCli([
    'simulate',
    plan,
    '--truth',
    truth,
    '--departures',
    '40',
    '--report',
    report,
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^myopic +1,000\.00 +0\.00 +50%/m);
  expect(stdout).toMatch(/^upper bound +1,300\.00$/m);
  expect(stderr).toContain("truth.json: 25% of its clients ask for trips that the planning route doesn't sell");
  const headings = [...readFileSync(report, 'utf8').matchAll(/<h2>(.*?)<\/h2>/g)].map(([, heading]) => heading);
  expect(headings).toEqual([
    'Profit by strategy',
    'Prices over the booking period',
    'Mean fare by lead time',
    'Load by leg',
    'Robustness',
    'What was compared',
  ]);
});

test.each([
  ['no departures', ['--departures', '0'], 'a whole number from 1 to 1,000,000'],
  ['too many clients', ['--departures', '600000'], 'this route allows 500,000'],
  ['a truth with other seats', ['--truth', routeFile('bus.json', { seats: 50 })], 'bus.json: vehicle.seats: is 50'],
  ['a report in a missing folder', ['--report', join(folder, 'no', 'r.html')], 'r.html: no such file or folder'],
  ['a report over the route', ['--report', plan], 'plan.json: is a route that the output would overwrite'],
  ['a report over a folder', ['--report', folder], 'is a folder, not a file'],
])('asking for %s exits with 2 and says why', async (_, options, message) => {
  expect(await runCli(['simulate', plan, ...options])).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
