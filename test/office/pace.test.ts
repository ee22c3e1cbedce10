import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectedSales } from '../../lib/office/booking-curve.ts';
import { paceOf } from '../../lib/office/pace.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { smallRoute } from '../support/service.ts';
import { flagRates } from './flag-rates.ts';

test.each([
  ['three standard deviations above', 130, { mean: 100, variance: 100 }, 200, 'ahead'],
  ['three below', 70, { mean: 100, variance: 100 }, 200, 'behind'],
  ['two above', 120, { mean: 100, variance: 100 }, 200, 'usual'],
  ['sure, but under a tenth of the expected sales', 91, { mean: 100, variance: 1 }, 110, 'usual'],
  ['sure, but under a twentieth of the vehicle', 130, { mean: 100, variance: 1 }, 1000, 'usual'],
  // One Poisson departure in ten has this sale, although it is 2.8 standard deviations from the mean.
  ['one sale where a tenth of one is expected', 1, { mean: 0.1, variance: 0.1 }, 8, 'usual'],
  ['empty before any client can come', 0, { mean: 0, variance: 0 }, 8, 'usual'],
  ['half full before any client can come', 4, { mean: 0, variance: 0 }, 8, 'ahead'],
])('pace: %s', (_, sold, expected, vehicle, pace) => {
  expect(paceOf(sold, expected, vehicle)).toBe(pace);
});

test('where seats never run short, expected sales are the Poisson count of clients who accept', async () => {
  const relations = [{ from: 'A', to: 'C', popularity: 1, acceptance: [{ price: 10, probability: 0.5 }] }];
  const pricer = await solve(smallRoute({ vehicle: { seats: 60 }, relations }));
  for (const [demandFactor, hoursBefore, clients] of [
    [1, 0, 10],
    [1, 37, 6.3],
    [2.5, 50, 12.5],
  ]) {
    // Half of the clients buy, and each takes two legs.
    const { mean, variance } = expectedSales(pricer, { capacity: 60, demandFactor, hoursBefore });
    expect(mean / (clients * 0.5 * 2)).toBeCloseTo(1, 1);
    expect(variance / (clients * 0.5 * 2 ** 2)).toBeGreaterThan(0.8);
    expect(variance / (clients * 0.5 * 2 ** 2)).toBeLessThan(1.2);
  }
  expect(expectedSales(pricer, { capacity: 60, demandFactor: 1, hoursBefore: 500 })).toEqual({ mean: 0, variance: 0 });
  expect(expectedSales(pricer, { capacity: 1, demandFactor: 3, hoursBefore: 0 }).mean).toBeCloseTo(2, 1);
});

test('a route without demand expects no sales', async () => {
  const pricer = await solve(smallRoute({ demand: [{ hoursBefore: 10, perHour: 0 }] }));
  expect(expectedSales(pricer, { capacity: 3, demandFactor: 1, hoursBefore: 5 })).toEqual({ mean: 0, variance: 0 });
});

describe('on the coach', async () => {
  const route = JSON.parse(readFileSync('examples/routes/coach.json', 'utf8'));
  const pricer = await solve({ ...route, occupancy: { kind: 'windows', width: 1 } });

  test('under one in twenty departures with the planned demand is flagged halfway', () => {
    expect(flagRates(pricer, 1, 200).usual).toBeGreaterThan(0.95);
  });

  test.each([
    { from: 0.1, until: 0.5 },
    { from: 0.25, until: 0.5 },
    { from: 0.25, until: 0.9 },
    { from: 0.5, until: 0.6 },
    { from: 0.5, until: 0.9 },
    { from: 0.8, until: 1 },
  ])('as few are flagged if they were on sale only from the share $from of the clients until $until', (period) => {
    expect(flagRates(pricer, 1, 200, period).usual).toBeGreaterThan(0.95);
  });

  test('most departures with half or twice the planned demand are flagged halfway', () => {
    expect(flagRates(pricer, 0.5, 200).behind).toBeGreaterThan(0.5);
    expect(flagRates(pricer, 2, 200).ahead).toBeGreaterThan(0.5);
  });
});
