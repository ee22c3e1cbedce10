// What a fitted route earns beside a seller who has the true one, and is told each departure's demand.
import { fitRoute } from '../../../lib/learning/fit/fit.ts';
import { Market } from '../../../lib/route/market.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import {
  drawQuotes,
  historyOf,
  logisticShape,
  mean,
  profitJudge,
  quickChanging,
  quickRoute,
  reshaped,
  SHAPES,
  wrongGuess,
} from '../../learning/fit/synthetic.ts';
import { printTarget } from '../target.ts';

const SEEDS = [1, 2, 3];
const QUOTES = [500, 2_000, 20_000];
const TARGET = 0.98;
/** The clients that each route meets, in whole departures. */
const CLIENTS = 60_000;

const minibus = quickRoute('minibus');
const ROUTES = {
  ...Object.fromEntries(['van', 'minibus', 'coach'].map((name) => [`changing ${name}`, quickChanging(name)])),
  'changing minibus, days, hours': {
    ...quickChanging('minibus'),
    weekdays: { fri: 1.5, sun: 1.3 },
    hours: { 7: 1.4, 12: 0.7, 18: 1 },
  },
  minibus,
  ...Object.fromEntries(Object.entries(SHAPES).map(([name, shape]) => [`minibus, ${name}`, reshaped(minibus, shape)])),
  'minibus, varied steepness': reshaped(minibus, ...[3, 4, 5, 7, 9].map(logisticShape)),
  'minibus, three shapes mixed': reshaped(minibus, SHAPES.exponential, SHAPES.logistic, SHAPES['two groups']),
};

const percent = (share) => `${(100 * share).toFixed(1)}%`.padStart(9);

export async function profits() {
  console.log(`Profit as a share of the told seller's, after so many quotes; mean of ${SEEDS.length} seeds.`);
  console.log(['route'.padEnd(30), ...['guess', ...QUOTES].map((text) => String(text).padStart(9))].join(''));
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
      name.padEnd(30) + [guessed, few, some, many].map(percent).join(''),
      `at least the guess, then ${100 * TARGET}%`,
      Math.min(few, some) >= guessed && many >= TARGET,
    );
  }
}
