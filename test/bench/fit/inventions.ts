// How often `fit` finds a changing market in a log that has none.
import { MARKET_FIELDS } from '../../../lib/learning/fit/estimates.ts';
import { fitRoute } from '../../../lib/learning/fit/fit.ts';
import { Market } from '../../../lib/route/market.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import {
  drawQuotes,
  historyOf,
  quickRoute,
  risingPrices,
  spreadPrices,
  wrongGuess,
} from '../../learning/fit/synthetic.ts';
import { printTarget } from '../target.ts';

const SEEDS = 5;

export function inventions() {
  const invented = [];
  let logs = 0;
  for (const name of ['van', 'minibus', 'coach']) {
    const truth = { ...quickRoute(name), hours: { 7: 1, 12: 1, 18: 1 } };
    for (const quotes of [500, 2_000, 20_000]) {
      for (const prices of Array(SEEDS).fill([spreadPrices, risingPrices]).flat()) {
        const random = seededRandom(++logs);
        const guess = new Market(wrongGuess(truth, random));
        const { route } = fitRoute(guess, historyOf(drawQuotes(truth, guess, quotes, random, prices)));
        invented.push(
          ...MARKET_FIELDS.filter((field) => route[field]).map((field) => `${field} on ${name}, ${quotes} quotes`),
        );
      }
    }
  }
  printTarget(
    `Effects found in ${logs} logs that have none: ${invented.join('; ') || 'none'}`,
    'none',
    invented.length === 0,
  );
}
