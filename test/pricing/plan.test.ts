import { expect, test } from 'vitest';
import { planTables } from '../../lib/pricing/plan.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { Market } from '../../lib/route/market.ts';
import { CHANGING, exampleRoute, routeLike } from './routes.ts';

const chosen = (route) => planTables(new Market(route)).layout.occupancy;
const everyPartySize = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [i + 1, 1]));

test.each([
  ['shuttle', { kind: 'legs' }],
  ['van', { kind: 'legs' }],
  ['minibus', { kind: 'windows', width: 3 }],
  ['coach', { kind: 'windows', width: 2 }],
  ['train', { kind: 'windows', width: 1 }],
])('auto solves %s with %j, by either method', (name, occupancy) => {
  expect(chosen(exampleRoute(name))).toEqual(occupancy);
  expect(chosen(exampleRoute(name, { pricing: { method: 'continuous' } }))).toEqual(occupancy);
});

test('a large coach still gets windows of two legs', () => {
  expect(chosen(routeLike({ stops: 16, seats: 80, clients: 600, seed: 1 }))).toEqual({ kind: 'windows', width: 2 });
});

test('a window as wide as the route is the exact occupancy', () => {
  expect(chosen(exampleRoute('shuttle', { occupancy: { kind: 'windows', width: 9 } }))).toEqual({ kind: 'legs' });
});

test('a route too large to solve is refused before any work, with the occupancy to use', async () => {
  const onProgress = () => expect.unreachable();
  await expect(solve(exampleRoute('coach', { occupancy: { kind: 'legs' } }), { onProgress })).rejects.toThrow(
    /^occupancy: "legs" has 6\.1e\+18 states.*use "occupancy": \{"kind":"windows","width":2\}/,
  );
});

test('a route at every limit at once is planned, or refused with what to reduce', () => {
  const largest = routeLike({ stops: 64, seats: 1000, clients: 20_000, seed: 1 });
  expect(chosen(largest)).toEqual({ kind: 'windows', width: 1 });
  const heaviest = { ...largest, partySizes: everyPartySize, ...CHANGING };
  expect(() => chosen(heaviest)).toThrow('use fewer party sizes');
});

test('auto never gives up the demand levels for a wider window', () => {
  for (const seats of [100, 150, 200, 250, 300]) {
    expect(
      planTables(new Market(routeLike({ stops: 20, seats, clients: 100, seed: 1 }))).levels.length,
    ).toBeGreaterThan(1);
  }
});
