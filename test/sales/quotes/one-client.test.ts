import { expect, test } from 'vitest';
import { asOneClient } from '../../../lib/sales/quotes/one-client.ts';

/** Two direct rides on one route, one on another, and a journey that changes from a third to a fourth. */
const ROUTES = ['p', 'p', 'q', 'r', 's'];
const JOURNEYS = [[0], [1], [2], [3, 4]];
const shown = (fields) =>
  ROUTES.map((route, i) => ({ route, departure: `d${i}`, nonce: `n${i}`, priceMinor: 100, ...fields }));
const ownersOf = (fields) => {
  const kept = asOneClient(shown(fields), JOURNEYS).filter(({ aside }) => !aside);
  return [...new Set(kept.map(({ route }) => route))].join('');
};

test('a search over several routes falls to each of its journeys equally often', () => {
  const counts = {};
  for (let i = 0; i < 4_000; i++) {
    const owners = ownersOf({ search: `s${i}` });
    counts[owners] = (counts[owners] ?? 0) + 1;
  }
  expect(Object.keys(counts).sort()).toEqual(['p', 'q', 'rs']);
  for (const [owners, expected] of Object.entries({ p: 2_000, q: 1_000, rs: 1_000 })) {
    // Four standard errors.
    expect(Math.abs(counts[owners] - expected)).toBeLessThan(125);
  }
});

test("a shopper's searches all fall to the same journey", () => {
  expect(new Set(Array.from({ length: 30 }, (_, i) => ownersOf({ search: `s${i}`, shopper: 'a' }))).size).toBe(1);
});

test('a search of one route is logged as it is', () => {
  const questions = shown({ search: 's', route: 'p' });
  expect(asOneClient(questions)).toEqual(questions);
});
