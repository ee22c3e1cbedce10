import { expect, test } from 'vitest';
import { seededRandom } from '../../lib/simulation/random.ts';
import { estimate, pairedGain, quantile } from '../../lib/simulation/statistics.ts';

const upTo = (length: number) => Float64Array.from({ length }, (_, i) => i + 1);

test('the numbers 1 to n have the standard error √((n + 1) / 12)', () => {
  expect(estimate(upTo(47))).toEqual({ mean: 24, standardError: 2 });
});

test('the error of a single departure is the spread of all the samples', () => {
  expect(estimate(upTo(47), 1)).toEqual({ mean: 1, standardError: Math.sqrt(188) });
});

test("an interval from 30 departures reaches 2.0452 standard errors, as in the table of Student's t", () => {
  const { profit } = pairedGain(upTo(30), new Float64Array(30));
  expect((profit.high - profit.mean) / Math.sqrt(31 / 12)).toBeCloseTo(2.0452, 3);
});

test('luck that both strategies share does not widen the interval', () => {
  const theirs = upTo(40);
  const { profit } = pairedGain(
    theirs.map((value) => value + 3),
    theirs,
  );
  expect(profit).toEqual({ mean: 3, low: 3, high: 3 });
});

test('a gain over a baseline that earns nothing, or loses money, has no percentage', () => {
  expect(pairedGain(upTo(30), new Float64Array(30)).percent).toBeNull();
  expect(pairedGain(upTo(30), new Float64Array(30).fill(-5)).percent).toBeNull();
});

test('95 in 100 intervals hold the true gain, in money and in percent', () => {
  const random = seededRandom(3);
  const held = { profit: 0, percent: 0 };
  for (let trial = 0; trial < 4000; trial++) {
    const theirs = Float64Array.from({ length: 50 }, () => 200 * random());
    const gain = pairedGain(
      theirs.map((value) => 2 * value + 40 * (random() - 0.5)),
      theirs,
    );
    for (const kind of ['profit', 'percent']) if (gain[kind].low < 100 && 100 < gain[kind].high) held[kind]++;
  }
  expect(Math.abs(held.profit / 4000 - 0.95)).toBeLessThan(0.012);
  expect(Math.abs(held.percent / 4000 - 0.95)).toBeLessThan(0.012);
});

test('a quantile lies on the line between its two neighbours', () => {
  expect([0, 0.25, 1].map((share) => quantile([10, 20, 60], share))).toEqual([10, 15, 60]);
});
