import { expect, test } from 'vitest';
import { loadPricer } from '../../lib/pricing/load.ts';
import { solveRelaxation } from '../../lib/pricing/relaxation.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { bruteForce } from './brute-force.ts';
import { exactProfit } from './earnings.ts';
import { evenDemand, exampleRoute, profile, routeLike, smallRoute, tinyChangingRoute, withPeriods } from './routes.ts';

const AB = { from: 'A', to: 'B' };
const straight = { acceptance: profile([0, 1], [100, 0]) };
const rising = [
  { hoursBefore: 100, factor: 0.75 },
  { hoursBefore: 20, factor: 1 },
  { hoursBefore: 0, factor: 1.4 },
];

/** The largest error of an opportunity cost, as a share of the highest price. */
function worstError(pricer, exact, demandFactor: number) {
  const values = exact.byHour(demandFactor);
  let worst = 0;
  for (const hoursBefore of [0, 2, 9, 11, 26, 59, 100]) {
    for (const { from, to, ticket } of exact.moves) {
      const cost = pricer.opportunityCost({ ...ticket, sold: exact.states[from].sold, hoursBefore, demandFactor });
      worst = Math.max(worst, Math.abs(cost - (values[hoursBefore][from] - values[hoursBefore][to])));
    }
  }
  return worst / pricer.market.topPrice;
}

test.each(['legs', 'segments', 'automaton'])('with periods, stored %s tables match brute force', async (kind) => {
  for (let seed = 0; seed < 5; seed++) {
    const route = tinyChangingRoute(seededRandom(seed), kind);
    const pricer = await loadPricer((await solve(route)).toBytes());
    const exact = bruteForce(route);
    expect(worstError(pricer, exact, 1), `seed ${seed}`).toBeLessThan(2e-3);
    expect(worstError(pricer, exact, 2.4), `seed ${seed}, between levels`).toBeLessThan(5e-3);
    expect(solveRelaxation(pricer.market, pricer.market.demand.total).bound).toBeGreaterThan(
      exact.byHour(1)[100][0] - 1e-3,
    );
  }
});

test('with willingness and a dispatch cost, they match it at any demand factor', async () => {
  const route = exampleRoute('shuttle', {
    vehicle: { seats: 2, cost: { dispatch: 40 } },
    demand: evenDemand(6),
    willingness: rising,
    pricing: { priceStep: 1 },
    occupancy: { kind: 'legs' },
  });
  const [pricer, exact] = [await solve(route), bruteForce(route)];
  expect(pricer.summary.method).toBe('continuous');
  for (const factor of [0.05, 0.7, 1, 9])
    expect(worstError(pricer, exact, factor), `factor ${factor}`).toBeLessThan(2e-3);
  expect(pricer.expectedProfit({ clients: 6 }) / exact.byHour(1)[100][0]).toBeCloseTo(1, 2);
});

test('on a van with periods, windows earn 99.5% of the optimum that brute force finds', async () => {
  const plain = routeLike({
    stops: 4,
    seats: 8,
    clients: 20,
    seed: 4,
    partySizes: { 1: 3, 2: 1 },
    pricing: { priceStep: 2 },
  });
  const route = { ...withPeriods(plain, { early: 60, late: 25 }), occupancy: { kind: 'windows', width: 2 } };
  const share = exactProfit(await solve(route), { steps: 20 }) / bruteForce(route).byHour(1)[100][0];
  expect(share).toBeGreaterThan(0.995);
  expect(share).toBeLessThan(1.002);
});

test('windows with a dispatch cost earn 99.5% of what exact states do', async () => {
  const route = exampleRoute('shuttle', {
    vehicle: { seats: 5, cost: { dispatch: 90 } },
    demand: evenDemand(10),
    willingness: rising,
  });
  const optimum = (await solve(route)).expectedProfit({ clients: 10 });
  const windows = await solve({ ...route, occupancy: { kind: 'windows', width: 2 } });
  expect(exactProfit(windows, { steps: 40 }) / optimum).toBeGreaterThan(0.995);
});

test.each([1, 2])('windows of width %d estimate the expected profit along the booking period', async (width) => {
  const route = routeLike({ stops: 4, seats: 8, clients: 25, seed: 2, willingness: rising });
  const [exact, windows] = [await solve(route), await solve({ ...route, occupancy: { kind: 'windows', width } })];
  for (const clients of [5, 25, 60]) {
    expect(Math.abs(windows.expectedProfit({ clients }) / exact.expectedProfit({ clients }) - 1)).toBeLessThan(
      0.06 / width,
    );
  }
});

test('a willingness that is always 2 doubles every price and cost', async () => {
  const route = smallRoute({ seats: 3, clients: 12, relations: { AB: straight }, pricing: { method: 'continuous' } });
  const [plain, doubled] = [
    await solve(route),
    await solve({ ...route, willingness: [{ hoursBefore: 5, factor: 2 }] }),
  ];
  for (const demandFactor of [0.3, 1, 4]) {
    const request = { ...AB, hoursBefore: 60, demandFactor };
    expect(doubled.offer(request).price / 2).toBeCloseTo(plain.offer(request).price, 0.5);
  }
});

test('the last seat is kept for late clients who pay more, however short their rush', async () => {
  const willingness = [100, 50.6, 50.5, 49.5, 49.4].map((hoursBefore, i) => ({
    hoursBefore,
    factor: i === 2 || i === 3 ? 9 : 1,
  }));
  const pricer = await solve(
    smallRoute({ seats: 1, clients: 100, relations: { AB: { acceptance: profile([10, 1]) } }, willingness }),
  );
  // About one client comes in the rush, so the seat then sells for 90 with a chance of at least 1 − 1/e.
  expect(pricer.opportunityCost({ ...AB, hoursBefore: 80 })).toBeGreaterThan(10 + 80 * (1 - 1 / Math.E));
  expect(pricer.offer({ ...AB, hoursBefore: 80 }).reason).toBe('protected');
  expect(pricer.offer({ ...AB, hoursBefore: 40, demandFactor: 7 }).price).toBe(10);
});

test.each([{ kind: 'legs' }, { kind: 'windows', width: 1 }])(
  'periods in which nobody asks, and a route with no demand, solve ($kind)',
  async (occupancy) => {
    const periods = [0, 1e-9, 30, 100, 5000].map((hoursBefore) => ({ hoursBefore, popularity: 2 }));
    const relations = { AB: { ...straight, popularity: 0, periods }, BC: straight };
    for (const clients of [0, 1e-7, 5]) {
      const pricer = await solve(smallRoute({ seats: 2, clients, relations, occupancy, willingness: rising }));
      expect(pricer.offer({ ...AB, hoursBefore: 0 }).price).toBe(70);
      expect(pricer.offer({ ...AB, hoursBefore: 20, demandFactor: 10, capacity: 4 }).price > 50).toBe(clients > 1);
    }
  },
);

const spread = await solve(
  smallRoute({
    seats: 20,
    clients: 50,
    relations: { AB: straight },
    demandSpread: 0.5,
    timeZone: 'Europe/Warsaw',
    weekdays: { fri: 1.5 },
    hours: { 0: 2 },
  }),
);
const factorOf = (request) => spread.offer({ ...AB, hoursBefore: 60, ...request }).demandFactor;

test('a sale stands for as many clients as its price turns away, and silence for none', () => {
  const sold = [50, 75, 99].map((price) => ({ ...AB, price, hoursBefore: 70 }));
  expect(factorOf({ hoursBefore: 100 })).toBe(1);
  expect(factorOf({})).toBeCloseTo(4 / (4 + 0.4 * 20), 9);
  expect(factorOf({ sold })).toBeCloseTo((4 + 0.4 * (2 + 4 + 20)) / (4 + 0.4 * 20), 9);
  expect(factorOf({ sold, demandFactor: 2 })).toBeCloseTo((2 * (4 + 0.4 * 26)) / (4 + 0.4 * 40), 9);
});

test('a ticket without a price and a time only takes seats, and hours before the opening are no silence', () => {
  expect(factorOf({ sold: [AB, { ...AB, price: 50 }, { ...AB, price: 50, hoursBefore: 101 }] })).toBe(factorOf({}));
  expect(factorOf({ openedHoursBefore: 60 })).toBe(1);
  expect(factorOf({ openedHoursBefore: 80 })).toBeCloseTo(4 / (4 + 0.4 * 10), 9);
});

test('weekdays and hours are those of the local start, and the factor stays within its limits', () => {
  const fridayMidnight = { hoursBefore: 100, departsAt: '2030-05-16T22:30:00Z' };
  expect(factorOf(fridayMidnight)).toBe(3);
  expect(factorOf({ ...fridayMidnight, demandFactor: 5 })).toBe(10);
  expect(factorOf({ demandFactor: 0.05, hoursBefore: 0 })).toBe(0.05);
});

test.each([
  [{ departsAt: '2030-02-30T08:00:00Z' }, 'departsAt: is "2030-02-30T08:00:00Z"; it must be a time with an offset'],
  [{ departsAt: '2030-05-17T08:00:00' }, 'departsAt'],
  [{ openedHoursBefore: '5' }, 'openedHoursBefore: is "5"; it must be a number'],
  [{ sold: [{ ...AB, price: -1, hoursBefore: 3 }] }, 'sold[0].price: is -1'],
  [{ sold: [{ ...AB, price: 1, hoursBefore: 'late' }] }, 'sold[0].hoursBefore: is "late"'],
  [{ demandFactor: 0.04 }, 'demandFactor: is 0.04; it must be from 0.05 to 10'],
])('the request %j is refused by name', (request, message) => {
  expect(() => factorOf(request)).toThrow(message);
});
