import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readRouteFile } from '../../lib/cli/files.ts';
import { withProgress } from '../../lib/cli/progress.ts';
import { loadPricer, solve } from '../../lib/index.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { runCli } from './run.ts';

const folder = mkdtempSync(join(tmpdir(), 'fareline-cli-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const shuttle = 'examples/routes/shuttle.json';
const trip = ['--from', 'A', '--to', 'C', '--hours-before', '30'];

test('solve prints a summary and writes a table that the library and quote both read', async () => {
  const table = join(folder, 'shuttle.table');
  const { code, stdout, stderr } = await runCli(['solve', shuttle, '-o', table]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expect(stdout).toMatch(/occupancy +legs\n.*states +737\nsize .*time .*expected profit +43\.51 EUR/s);
  const offer = (await loadPricer(readFileSync(table))).offer({
    from: 'A',
    to: 'C',
    hoursBefore: 30,
    sold: [{ from: 'A', to: 'B' }],
  });
  expect((await runCli(['quote', table, ...trip, '--sold', 'A:B'])).stdout).toContain(
    `A → C: ${offer.price.toFixed(2)} EUR a seat`,
  );
});

test('solve never writes the table over its route, even under another name', async () => {
  const text = readFileSync(shuttle, 'utf8');
  const [route, link] = [saved('own.json', text), join(folder, 'link.json')];
  symlinkSync(route, link);
  const { code, stderr } = await runCli(['solve', route, '-o', link]);
  expect(code).toBe(2);
  expect(stderr).toContain('link.json: is a route that the output would overwrite');
  expect(readFileSync(route, 'utf8')).toBe(text);
});

test("quote --json is the library's offer, also for stop ids with colons", async () => {
  const route = JSON.parse(JSON.stringify(exampleRoute('shuttle')).replaceAll('"B"', '"de:1:2"'));
  const file = saved('colons.json', JSON.stringify(route));
  const { stdout } = await runCli([
    'quote',
    file,
    ...trip,
    '--seats',
    '2',
    '--sold',
    'A:de:1:2:3',
    '--sold',
    'A:de:1:2',
    '--json',
  ]);
  const sold = [{ from: 'A', to: 'de:1:2', seats: 4 }];
  expect(JSON.parse(stdout)).toEqual(
    (await solve(route)).offer({ from: 'A', to: 'C', hoursBefore: 30, seats: 2, sold }),
  );
});

test.each([
  [['solve', 'missing.json'], 'missing.json: no such file or folder'],
  [
    ['solve', saved('big.json', JSON.stringify(exampleRoute('train', { occupancy: { kind: 'legs' } })))],
    'big.json: occupancy: "legs" has',
  ],
  [['quote', shuttle, ...trip, '--sold', 'A-B'], '--sold "A-B" must be two of the route\'s stops'],
  [['quote', shuttle, ...trip, '--seats', 'two'], 'It must be a whole number from 1 to 20'],
])('bad input exits with 2 and no stack trace: %j', async (args, message) => {
  const { code, stdout, stderr } = await runCli(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('a route file reads the same in UTF-8 and UTF-16, with or without a byte-order mark', async () => {
  const route = exampleRoute('shuttle', { name: 'Łódź – Kraków' });
  for (const text of [JSON.stringify(route), `\ufeff${JSON.stringify(route)}`]) {
    for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
      expect(await readRouteFile(saved('saved.json', bytes))).toEqual(route);
    }
  }
});

test.each([
  ['{\n  "currency": "EUR",\n}', 'line 3, column 1: is not valid JSON'],
  ['{\n  "stops": [1,\n  ]\n}', 'line 3, column 3: is not valid JSON'],
  ['{\n  "name": ', 'line 2, column 11: is not valid JSON'],
  ['', 'is empty'],
  [Buffer.from('{"name": "Kraków"}', 'latin1'), 'is neither UTF-8 nor UTF-16'],
  [' '.repeat(2 ** 22 + 1), 'is larger than the limit of 4 MB'],
])('an unreadable route file is refused with its name and the cause (%#)', async (content, message) => {
  await expect(readRouteFile(saved('bad.json', content))).rejects.toThrow(`bad.json: ${message}`);
});

test('the progress bar is drawn on a terminal only, and wiped afterwards', async () => {
  const drawn = async (isTTY: boolean) => {
    const writes = [];
    await withProgress('solving', (onProgress) => onProgress(0.5), { isTTY, write: (text) => writes.push(text) });
    return writes;
  };
  expect(await drawn(true)).toEqual([`\rsolving ${'█'.repeat(15)}${'░'.repeat(15)} 50%`, '\r\x1b[K']);
  expect(await drawn(false)).toEqual([]);
});

test('quote takes a departure of a changing market: its vehicle, its start and what its sales reveal', async () => {
  const route = exampleRoute('shuttle', { demandSpread: 0.5, weekdays: { fri: 2 } });
  const departsAt = '2030-05-17T08:30:00+02:00';
  const flags = [
    '--capacity',
    '3',
    '--departs-at',
    departsAt,
    '--opened-hours-before',
    '90',
    '--sold',
    'A:B:2@14.5@72',
  ];
  const { stdout } = await runCli(['quote', saved('spread.json', JSON.stringify(route)), ...trip, ...flags, '--json']);
  const sold = [{ from: 'A', to: 'B', seats: 2, price: 14.5, hoursBefore: 72 }];
  const request = { from: 'A', to: 'C', hoursBefore: 30, capacity: 3, departsAt, openedHoursBefore: 90, sold };
  expect(JSON.parse(stdout)).toEqual({ ...(await solve(route)).offer(request), available: true });
});
