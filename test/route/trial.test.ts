import { expect, test } from 'vitest';
import { trialFactor } from '../../lib/route/trial.ts';

const NOON = Date.parse('2026-03-04T12:00:00Z');
const [HOUR_MS, DAY_MS] = [3_600_000, 86_400_000];

test('a route without trials keeps its prices', () => {
  expect([trialFactor(undefined, NOON, 'a'), trialFactor(0, NOON)]).toEqual([1, 1]);
});

test('a shopper meets one factor on every departure, and those without an id one on all of a day', () => {
  expect(trialFactor(0.1, NOON, 'a')).toBe(trialFactor(0.1, NOON + 9 * DAY_MS, 'a'));
  expect(trialFactor(0.1, NOON, 'a')).not.toBe(trialFactor(0.1, NOON, 'b'));
  expect(trialFactor(0.1, NOON)).toBe(trialFactor(0.1, NOON + 5 * HOUR_MS));
});

test.each([
  ['shoppers with consecutive ids', (i) => trialFactor(0.2, NOON, `user-${i}`)],
  ['Fridays', (i) => trialFactor(0.2, NOON + (2 + 7 * i) * DAY_MS)],
])('the factors of %s spread evenly within the bound', (_, factorOf) => {
  const quarters = [0, 0, 0, 0];
  for (let i = 0; i < 10_000; i++) quarters[Math.floor((factorOf(i) - 0.8) / 0.1)]++;
  expect(Object.keys(quarters)).toHaveLength(4);
  // Four standard errors.
  for (const count of quarters) expect(Math.abs(count - 2_500)).toBeLessThan(175);
});
