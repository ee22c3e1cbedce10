// What a fitted route earns beside the true one, and how the time of `fit` grows with its log. All logs are synthetic.
import { fitRoute } from '../../lib/learning/fit/fit.ts';
import { readLog } from '../../lib/learning/log/read.ts';
import { Market } from '../../lib/route/market.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import {
  csvOf,
  drawQuotes,
  historyOf,
  logisticShape,
  mean,
  profitJudge,
  quickRoute,
  reshaped,
  SHAPES,
  wrongGuess,
} from '../learning/fit/synthetic.ts';
import { printTarget } from './target.ts';

const SEEDS = [1, 2, 3, 4, 5];
const QUOTES = [500, 2_000, 20_000];
const TARGET = 0.98;
/** The clients that each route meets, in whole departures. */
const CLIENTS = 30_000;

const minibus = quickRoute('minibus');
const ROUTES = {
  minibus,
  van: quickRoute('van'),
  coach: quickRoute('coach'),
  ...Object.fromEntries(Object.entries(SHAPES).map(([name, shape]) => [`minibus, ${name}`, reshaped(minibus, shape)])),
  'minibus, varied steepness': reshaped(minibus, ...[3, 4, 5, 7, 9].map(logisticShape)),
  'minibus, three shapes mixed': reshaped(minibus, SHAPES.exponential, SHAPES.logistic, SHAPES['two groups']),
};

const percent = (share) => `${(100 * share).toFixed(1)}%`.padStart(9);

async function profits() {
  console.log(`Profit as a share of the true route's, mean of ${SEEDS.length} seeds.`);
  console.log(['route'.padEnd(28), ...['guess', ...QUOTES].map((text) => String(text).padStart(9))].join(''));
  for (const [name, truth] of Object.entries(ROUTES)) {
    const judge = await profitJudge(truth, Math.round(CLIENTS / new Market(truth).demand.total));
    const shares = [[], ...QUOTES.map(() => [])];
    for (const seed of SEEDS) {
      const random = seededRandom(seed);
      const guess = new Market(wrongGuess(truth, random));
      const fitted = QUOTES.map((count) => fitRoute(guess, historyOf(drawQuotes(truth, guess, count, random))).route);
      for (const [i, route] of [guess.route, ...fitted].entries()) shares[i].push(await judge(route));
    }
    const [guessed, few, some, many] = shares.map(mean);
    printTarget(
      name.padEnd(28) + [guessed, few, some, many].map(percent).join(''),
      `at least the guess, then ${100 * TARGET}%`,
      Math.min(few, some) >= guessed && many >= TARGET,
    );
  }
}

async function secondsFor(rows) {
  const random = seededRandom(1);
  const guess = new Market(wrongGuess(minibus, random));
  const quotes = drawQuotes(minibus, guess, rows, random).map((quote, i) => ({ ...quote, shopper: `shopper-${i}` }));
  const bytes = Buffer.from(csvOf(quotes));
  quotes.length = 0;
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += 2 ** 16) yield bytes.subarray(at, at + 2 ** 16);
  }
  const before = process.cpuUsage();
  fitRoute(guess, (await readLog(guess, chunks())).history);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

await secondsFor(10_000);
const [tenth, million] = [await secondsFor(100_000), await secondsFor(1_000_000)];
console.log(
  `Reading and fitting: ${tenth.toFixed(1)} s of CPU for 100,000 rows, ${million.toFixed(1)} s for 1,000,000.`,
);
printTarget(
  `Ten times the rows take ${(million / tenth).toFixed(1)} times as long`,
  'linear, under 13',
  million < 13 * tenth,
);
await profits();
