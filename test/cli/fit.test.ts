import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Market } from '../../lib/route/market.ts';
import { parseRoute } from '../../lib/route/parse.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { csvOf, drawQuotes, quickRoute, usualOf, wrongGuess } from '../learning/fit/synthetic.ts';
import { runCli } from './run.ts';

const cwd = mkdtempSync(join(tmpdir(), 'fareline-fit-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const truth = quickRoute('shuttle');
const guess = wrongGuess(truth, seededRandom(1));
writeFileSync(join(cwd, 'guess.json'), `\ufeff${JSON.stringify(guess)}`, 'utf16le');

function fit(log, ...options) {
  writeFileSync(join(cwd, 'log.csv'), log);
  return runCli(['fit', 'guess.json', 'log.csv', ...options], { cwd });
}

test('fit prints the route, and reports rows, prices and gaps beside it', async () => {
  const quotes = drawQuotes(truth, new Market(guess), 3_000, seededRandom(2)).filter(
    ({ relation }) => relation.index !== 3,
  );
  const { code, stdout, stderr } = await fit(`${csvOf(quotes)}Total,,,,12345\n`);
  expect(code).toBe(0);
  expect(usualOf(parseRoute(JSON.parse(stdout)).relations[2]) / usualOf(truth.relations[2])).toBeCloseTo(1, 1);

  const prices = quotes.filter(({ relation }) => relation.index === 0).map(({ price }) => price);
  const range = [Math.min(...prices), Math.max(...prices)].map((price) => price.toFixed(2)).join('–');
  expect(stderr).toContain(`${quotes.length.toLocaleString('en')} rows used, 1 skipped`);
  expect(stderr).toContain(`quoted_at is not a date and time: line ${quotes.length + 2} ("Total")`);
  expect(stderr).toMatch(new RegExp(`A → B +${prices.length} +\\d+ +${range}`));
  expect(stderr).toMatch(/B → C .*too little data: no rows/);
});

test('an ambiguous date stops it until the option is given; a log of sales alone says so', async () => {
  const log = 'quoted_at;departs_at;from;to;price\n01.02.2026 10:00;03.02.2026 07:00;A;B;12,50 €\n';
  const refused = await fit(log);
  expect([refused.code, refused.stdout]).toEqual([2, '']);
  expect(refused.stderr).toMatch(/^log\.csv: line 2: .*--dates day-first.*\n$/);

  const { stdout, stderr } = await fit(log, '--dates', 'day-first');
  expect(JSON.parse(stdout).relations[0].acceptance).toEqual(guess.relations[0].acceptance);
  expect(stderr).toContain('sales alone');
});
