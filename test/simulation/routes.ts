import { readFileSync } from 'node:fs';
import { Market } from '../../lib/route/market.ts';
import { parseRoute } from '../../lib/route/parse.ts';

export const exampleRoute = (name: string) =>
  parseRoute(JSON.parse(readFileSync(new URL(`../../examples/routes/${name}.json`, import.meta.url), 'utf8')));

/** Everyone pays up to this price, and nobody more. */
export const payUpTo = (price: number) => [{ price, probability: 1 }];

/** Willingness to pay is uniform from 0 to this price. */
export const uniformUpTo = (price: number) => [
  { price: 0, probability: 1 },
  { price, probability: 0 },
];

/** Relations are named by their stops, such as `AC`, and default to a popularity of 1. */
export function smallMarket({ stops = 'AB', seats, clients, relations, cost = undefined, ...rest }) {
  return new Market(
    parseRoute({
      currency: 'EUR',
      timeZone: 'UTC',
      stops: [...stops].map((id) => ({ id })),
      vehicle: { seats, cost },
      relations: Object.entries(relations).map(([[from, to], fields]) => ({ from, to, popularity: 1, ...fields })),
      demand: [{ hoursBefore: 10, perHour: clients / 10 }],
      ...rest,
    }),
  );
}

/** E[value(N)] for a Poisson N with a small mean. */
export function overPoisson(mean: number, value: (count: number) => number) {
  let sum = 0;
  for (let count = 0, chance = Math.exp(-mean); count < 200; chance *= mean / ++count) sum += chance * value(count);
  return sum;
}
