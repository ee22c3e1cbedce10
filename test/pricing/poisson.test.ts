import { expect, test } from 'vitest';
import { poissonReach, poissonWeights } from '../../lib/pricing/poisson.ts';

test.each([0, 0.001, 0.7, 3, 250, 746, 60_000])('the weights for a mean of %d have that mean and variance', (mean) => {
  const { first, weights } = poissonWeights(mean);
  const moment = (of: (k: number) => number) => weights.reduce((sum, weight, i) => sum + weight * of(first + i), 0);
  expect(moment(() => 1)).toBeCloseTo(1, 12);
  expect(moment((k) => k)).toBeCloseTo(mean, 4);
  expect(Math.abs(moment((k) => (k - mean) ** 2) - mean)).toBeLessThan(1e-5 * (mean + 1));
  expect(moment((k) => (k > poissonReach(mean) ? 1 : 0))).toBeLessThan(1e-6);
});

test('the weights are the textbook ones', () => {
  expect(poissonWeights(2).weights[3]).toBeCloseTo((Math.exp(-2) * 8) / 6, 7);
});
