import { expect, test } from 'vitest';
import { loadPricer } from '../../lib/pricing/load.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { exactProfit, simulatedProfit } from './earnings.ts';
import { evenDemand, exampleRoute, routeLike } from './routes.ts';

const pricing = { method: 'continuous' };
const windows = (width: number) => ({ kind: 'windows', width });

test('windows of two legs earn 99.5% of the optimum on the shuttle, dispatch cost and all', async () => {
  const solved = await solve(exampleRoute('shuttle', { pricing, occupancy: windows(2) }));
  const share = exactProfit(await loadPricer(solved.toBytes())) / 38.47;
  expect(share).toBeGreaterThan(0.995);
  expect(share).toBeLessThan(1.0005);
});

test.each([
  ['a cost for the first passenger of a leg', { legs: Array(3).fill([0, 40]) }, 5],
  ['costs that steepen with the load', { fixed: 5, dispatch: 30, legs: Array(3).fill([0, 0, 0, 10, 25, 45]) }, 5],
  ['a dispatch cost and a smaller vehicle', { dispatch: 60 }, 4],
])('on five seats they lose under a hundredth with %s', async (_, cost, capacity) => {
  const route = exampleRoute('shuttle', { pricing, vehicle: { seats: 5, cost }, demand: evenDemand(14) });
  const optimum = exactProfit(await solve({ ...route, occupancy: { kind: 'legs' } }), { capacity });
  expect(exactProfit(await solve({ ...route, occupancy: windows(2) }), { capacity }) / optimum).toBeGreaterThan(0.99);
});

test.each([
  ['van', { stops: 5, seats: 7, clients: 30 }, { kind: 'legs' }, 1500],
  ['minibus', { stops: 7, seats: 22, clients: 70 }, windows(2), 600],
  ['train', { stops: 10, seats: 250, clients: 900 }, windows(1), 20],
])(
  'on a small %s the default settings come within 0.005 of the best known profit',
  async (_, size, occupancy, departures) => {
    const route = routeLike({ ...size, seed: 3 });
    const best = simulatedProfit(await solve({ ...route, pricing, occupancy }), departures);
    expect(simulatedProfit(await solve(route), departures) / best).toBeGreaterThan(0.995);
  },
);

test.each([1, 2])(
  'with another demand, windows of width %d lose under a hundredth to a route solved for it',
  async (width) => {
    const route = routeLike({ stops: 8, seats: 25, clients: 110, seed: 5, pricing, occupancy: windows(width) });
    const pricer = await solve(route);
    for (const demandFactor of [0.5, 0.8, 2]) {
      const own = await solve({ ...route, demand: evenDemand(110 * demandFactor) });
      const { market } = own;
      expect(
        simulatedProfit(pricer, 200, { market }) / simulatedProfit(own, 200),
        `factor ${demandFactor}`,
      ).toBeGreaterThan(0.99);
    }
  },
);

test.each([
  [1, 0.05],
  [2, 0.01],
])("windows of width %d estimate the van's expected profit", async (width, tolerance) => {
  const pricer = await solve(exampleRoute('van', { pricing, occupancy: windows(width) }));
  expect(Math.abs(pricer.expectedProfit({ clients: 40 }) / 468.3 - 1)).toBeLessThan(tolerance);
  expect(pricer.expectedProfit({ clients: 40, sold: [{ from: 'A', to: 'F', seats: 8 }] })).toBe(0);
});

test("on a long route, windows of one leg don't overreact to a ticket that crosses many", async () => {
  const route = routeLike({ stops: 30, seats: 15, clients: 90, seed: 2, pricing });
  const profit = async (width: number) => simulatedProfit(await solve({ ...route, occupancy: windows(width) }), 300);
  expect((await profit(1)) / (await profit(2))).toBeGreaterThan(0.95);
});
