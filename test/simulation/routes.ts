import { Market } from '../../lib/route/market.ts';
import { parseRoute } from '../../lib/route/parse.ts';
import { exampleRoute, profile, smallRoute } from '../pricing/routes.ts';

/** Everyone pays up to this price, and nobody more. */
export const payUpTo = (price: number) => profile([price, 1]);

/** Willingness to pay is uniform from 0 to this price. */
export const uniformUpTo = (price: number) => profile([0, 1], [price, 0]);

/** As `smallRoute`, but `stops` may hold some that no relation uses. */
export function smallMarket({ stops = 'AB', ...fields }) {
  return new Market(parseRoute({ ...smallRoute(fields), stops: [...stops].map((id) => ({ id })) }));
}

/** E[value(N)] for a Poisson N with a small mean. */
export function overPoisson(mean: number, value: (count: number) => number) {
  let sum = 0;
  for (let count = 0, chance = Math.exp(-mean); count < 200; chance *= mean / ++count) sum += chance * value(count);
  return sum;
}

/** An example route whose late clients pay 1.8 times what the first do, and whose departures differ in demand. */
export const changingRoute = (name: string, changes = {}) =>
  exampleRoute(name, {
    demandSpread: 0.35,
    willingness: [
      { hoursBefore: 336, factor: 0.75 },
      { hoursBefore: 72, factor: 0.95 },
      { hoursBefore: 0, factor: 1.35 },
    ],
    ...changes,
  });
