import { expect, test } from 'vitest';
import { watchedDepartures } from '../../../lib/learning/nightly/watched.ts';

const plan = (fields, settings = {}) => ({
  incarnation: 'a',
  createdAt: 100,
  settings: { departsAt: '2030-01-01T00:00:00Z', ...settings },
  ...fields,
});
const watched = (stored, quotes = []) => watchedDepartures(stored, quotes, () => 2)[0].departure;

test('a departure of format 1 was on sale since it was created, also once a write has upgraded it', () => {
  expect(watched(plan({ onSale: [] })).onSale).toEqual([{ from: 100, until: Infinity }]);
  expect(watched(plan({ onSale: [500, 700] })).onSale).toEqual([{ from: 100, until: 700 }]);
  expect(watched(plan({ onSale: [] }, { closed: true })).onSale).toEqual([]);
});

test("a departure that nobody asked about has its own factor times its rules'", () => {
  expect(watched(plan({ placed: 'a', onSale: [100] }, { demandFactor: 1.5 })).demandFactor).toBe(3);
});

test('a factor of 1 for half of the time and of 3 for the rest, with three times the questions, is 2', () => {
  const stored = plan({ placed: 'a', onSale: [100] });
  const quotes = [1, 3, 3, 3].map((demandFactor) => ({ demandFactor, departsAt: Date.parse('2030-01-01T00:10:00Z') }));
  expect(watched(stored, quotes).demandFactor).toBeCloseTo(2, 9);
});
