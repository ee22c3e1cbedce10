import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError, loadPricer, solve } from '../../lib/index.ts';
import { routeFor, simulatedProfit } from './earnings.ts';
import { routeLike } from './routes.ts';

const willingness = [
  { hoursBefore: 100, factor: 0.75 },
  { hoursBefore: 0, factor: 1.35 },
];
const windows = (width: number) => ({ kind: 'windows', width });
const byLoad = { legs: Array(4).fill(Array.from({ length: 20 }, (_, load) => load && 15 + load ** 2 / 5)) };

async function shareOfOwn(pricer, route, seats: number, demandFactor: number) {
  const own = await solve({ ...routeFor(route, seats, demandFactor), occupancy: pricer.summary.occupancy });
  const departures = Math.ceil(Math.min(20_000 / own.market.demand.total, 3000 / seats));
  return simulatedProfit(pricer, departures, { market: own.market }) / simulatedProfit(own, departures);
}

test.each([
  ['exact states', { seats: 6, occupancy: { kind: 'legs' } }, [12, 2]],
  ['segments that change', { seats: 12, willingness, occupancy: { kind: 'segments', cuts: ['S2'] } }, [24, 3]],
  ['windows of one leg', { seats: 60, clients: 250, occupancy: windows(1) }, [4, 2]],
  ['windows of one leg that change', { seats: 60, clients: 250, willingness, occupancy: windows(1) }, [120, 1.5]],
  ['windows that change', { seats: 16, willingness, occupancy: windows(2) }, [10, 6]],
  ['costs by load', { seats: 16, vehicle: { seats: 16, cost: byLoad }, occupancy: windows(2) }, [7, 0.6]],
])('with %s, another vehicle earns 99% of a route solved for it', async (_, fields, [seats, demandFactor]) => {
  const route = routeLike({ stops: 5, clients: 50, seed: 7, ...fields });
  expect(await shareOfOwn(await solve(route), route, seats, demandFactor)).toBeGreaterThan(0.99);
});

test.each([
  ['plain', {}],
  ['changing', { willingness }],
])('every vehicle of a %s route sells at every demand, dearer when its seats are scarcer', async (_, fields) => {
  const pricer = await solve(
    routeLike({ stops: 5, seats: 30, clients: 120, seed: 1, occupancy: windows(1), ...fields }),
  );
  const whole = { from: 'S0', to: 'S4', hoursBefore: 40 };
  for (let capacity = 1; capacity <= 60; capacity++) {
    const costs = [0.05, 0.6, 3, 10].map((demandFactor) =>
      pricer.opportunityCost({ ...whole, capacity, demandFactor }),
    );
    expect(costs, `${capacity} seats`).toEqual(costs.toSorted((a, b) => a - b));
    expect(pricer.offer({ from: 'S0', to: 'S1', hoursBefore: 0, capacity, demandFactor: 10 }).available).toBe(true);
  }
});

test("a party larger than the route's vehicle fits a larger one", async () => {
  const pricer = await solve(routeLike({ stops: 7, seats: 4, clients: 20, seed: 1, occupancy: { kind: 'legs' } }));
  const request = { from: 'S0', to: 'S2', hoursBefore: 20, seats: 7 };
  expect(pricer.offer(request).reason).toBe('sold-out');
  expect(pricer.offer({ ...request, capacity: 8 }).opportunityCost).toBeGreaterThan(0);
});

test.each(['legs', 'windows'])('a %s table of format 1 serves what it can, and says what it cannot', async (kind) => {
  const old = await loadPricer(readFileSync(new URL(`stored/shuttle-${kind}-v1.table`, import.meta.url)));
  expect(old.outdated).toBe(true);
  expect(await shareOfOwn(old, old.market.route, 13, 3)).toBeGreaterThan(0.99);
  const ask = () => old.offer({ from: 'A', to: 'D', hoursBefore: 1000, capacity: 2, demandFactor: 10 });
  expect(ask).toThrow(InputError);
  expect(ask).toThrow('this table has no level for 2 seats at a demand factor of 10; solve the route again');
});

test.each(['legs', 'windows'])(
  'on its own vehicle, a plain route keeps the prices of its %s table of format 1',
  async (kind) => {
    const old = await loadPricer(readFileSync(new URL(`stored/shuttle-${kind}-v1.table`, import.meta.url)));
    const anew = await solve(old.market.route);
    for (const { from, to } of old.market.relations) {
      for (const demandFactor of [0.1, 0.7, 1, 2.5, 3]) {
        for (const sold of [[], [{ from: 'A', to: 'C', seats: 6 }]]) {
          const request = { from, to, sold, demandFactor, hoursBefore: 60 };
          const apart = Math.abs(anew.opportunityCost(request) - old.opportunityCost(request));
          expect(apart / old.market.topPrice).toBeLessThan(1e-3);
        }
      }
    }
  },
);

test('a table of format 2 serves every vehicle at the highest factor, also where large parties fit only some', async () => {
  const fields = { stops: 4, seats: 12, clients: 10, seed: 1, partySizes: { 1: 1, 7: 30, 13: 30 } };
  for (const cost of [undefined, { dispatch: 20, legs: byLoad.legs.slice(1) }]) {
    const pricer = await solve(
      routeLike({ ...fields, vehicle: { seats: 12, cost }, willingness: cost && willingness, occupancy: windows(1) }),
    );
    for (let capacity = 1; capacity <= 24; capacity++) {
      const request = { from: 'S0', to: 'S3', hoursBefore: 100, capacity, demandFactor: 10 };
      expect(pricer.opportunityCost(request), `${capacity} seats`).toBeGreaterThanOrEqual(0);
    }
  }
});
