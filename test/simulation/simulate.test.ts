import { beforeAll, describe, expect, test } from 'vitest';
import { solve } from '../../lib/pricing/solve.ts';
import { Market } from '../../lib/route/market.ts';
import { departureStream } from '../../lib/simulation/clients.ts';
import { compare } from '../../lib/simulation/comparison.ts';
import { htmlReport } from '../../lib/simulation/report/page.tsx';
import { textReport } from '../../lib/simulation/report/text.ts';
import { testRobustness } from '../../lib/simulation/robustness.ts';
import { type Simulation, simulate } from '../../lib/simulation/simulate.ts';
import { checkComparable, upperBound } from '../../lib/simulation/truth.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { overPoisson, payUpTo, smallMarket, uniformUpTo } from './routes.ts';

const always = (price: number) => () => ({ price: () => price });
const fares = (dynamic, fixed, buckets, myopic) => ({
  dynamic: always(dynamic),
  fixed: always(fixed),
  buckets: always(buckets),
  bidPrices: always(buckets),
  myopic: always(myopic),
});
const expectNear = ({ profit, standardError }, exact: number) =>
  expect(Math.abs(profit - exact)).toBeLessThanOrEqual(3.5 * standardError);

describe('with seats to spare, where buyers are Poisson', () => {
  const acceptance = uniformUpTo(100);
  const market = smallMarket({
    stops: 'ABC',
    seats: 100,
    clients: 10,
    relations: { AB: { acceptance }, AC: { acceptance } },
  });

  test('profit, its standard error, the load factor and the paired gain match their closed forms', () => {
    const world = { market, nextDeparture: departureStream(market, 1) };
    const { strategies, gains, losesTo, loads } = compare(fares(40, 50, 40, 10), world, 10_000);
    expectNear(strategies.dynamic, 240);
    expect(strategies.dynamic.standardError / ((40 * Math.sqrt(6)) / 100)).toBeCloseTo(1, 1);
    expect(strategies.dynamic.loadFactor).toBeCloseTo(0.045, 2.7);
    expect(loads.fixed).toEqual([expect.closeTo(5, 0.7), expect.closeTo(2.5, 0.7)]);
    // At 40 instead of 50, five buyers pay 10 less and one more pays 40.
    const pairedError = Math.sqrt(5 * 10 ** 2 + 40 ** 2) / 100;
    expect((gains.fixed.profit.high - gains.fixed.profit.low) / (2 * 1.96 * pairedError)).toBeCloseTo(1, 1);
    expect(gains.buckets.profit).toEqual({ mean: 0, low: 0, high: 0 });
    expect(losesTo).toEqual(['fixed']);
  });

  test('fares by lead time are those paid in each band, and their level leaves out the mix of trips', () => {
    const price = ({ hoursBefore, relation }) => (hoursBefore < 24 ? 20 : 10) * relation.endLeg;
    const world = { market, nextDeparture: departureStream(market, 1) };
    const { leadTimes } = compare({ ...fares(1, 1, 1, 1), dynamic: () => ({ price }) }, world, 4000);
    expect(leadTimes.dynamic.map(({ fromHours }) => fromHours)).toEqual([100, 72, 48, 24, 12]);
    const [first, last] = [leadTimes.dynamic[0], leadTimes.dynamic[4]];
    // Early, 90% buy at 10 and 80% at 20; late, 80% at 20 and 60% at 40.
    expect(first).toMatchObject({ seats: expect.closeTo(2.8 * 0.85, 0.8), fare: expect.closeTo(25 / 1.7, 0.5) });
    expect(last).toMatchObject({ seats: expect.closeTo(1.2 * 0.7, 1), fare: expect.closeTo(40 / 1.4, 0) });
    expect(last.level / first.level).toBeCloseTo(2, 1.5);
  });

  test('each robustness curve changes what it names', () => {
    const { curves } = testRobustness(fares(40, 50, 60, 80), market, { departures: 2000, seed: 1 });
    const points = Object.fromEntries(curves.map((curve) => [curve.variation, curve.points]));
    expect(points.demand.map(({ factor }) => factor)).toEqual([0.5, 0.75, 1, 1.5, 2]);
    expect(points.willingnessToPay.map(({ factor }) => factor)).toEqual([0.7, 0.85, 1, 1.15, 1.3]);
    for (const { factor, strategies } of points.demand) expectNear(strategies.fixed, 250 * factor);
    for (const { factor, strategies } of points.willingnessToPay)
      expectNear(strategies.fixed, 500 * (1 - 0.5 / factor));
    for (const { factor, strategies } of points.willingnessSlope) {
      // The mean of factor^u, for u uniform from −1/2 to 1/2.
      const meanInverse = factor === 1 ? 1 : (factor ** 0.5 - factor ** -0.5) / Math.log(factor);
      expectNear(strategies.buckets, 600 * (1 - 0.6 * meanInverse));
    }
    for (const { factor, strategies } of [...points.longTrips, ...points.lateLegs]) {
      const longShare = factor / (factor + 1 / factor);
      expect(strategies.fixed.loadFactor).toBeCloseTo((5 * (1 + longShare)) / 200, 2.4);
    }
  });
});

describe('the shuttle', () => {
  const name = '</title><script>alert("&")</script>';
  const progress = [];
  let simulation: Simulation;
  beforeAll(async () => {
    const route = exampleRoute('shuttle');
    const stops = route.stops.map((stop) => ({ ...stop, name: `<img src=x>${stop.id}` }));
    const pricer = await solve({ ...route, name, stops });
    simulation = simulate(pricer, {
      seed: 1,
      departures: 40_000,
      robustness: false,
      onProgress: (share) => progress.push(share),
    });
  });

  test('earns what an independent solver found: 37.67 with dynamic prices, and at least 32.68 with fixed fares', () => {
    const { dynamic, fixed, buckets } = simulation.strategies;
    expectNear(dynamic, 37.67);
    expect(fixed.profit / dynamic.profit).toBeGreaterThan(32.68 / 37.67);
    expect(buckets.profit).toBeGreaterThan(fixed.profit);
    expect(buckets.profit).toBeLessThan(dynamic.profit);
    expect(dynamic.profit).toBeLessThan(simulation.bound);
  });

  test('is simulated with progress that only rises, up to 1', () => {
    expect(progress.findIndex((share, i) => share < progress[i - 1])).toBe(-1);
    expect(progress.at(-1)).toBe(1);
  });

  test('has a report that loads nothing, and shows names as text', () => {
    const page = htmlReport(simulation);
    expect(page).toContain('<h1>&lt;/title>&lt;script>alert(&quot;&amp;&quot;)&lt;/script></h1>');
    expect(page).toContain('&lt;img src=x>A');
    expect(page).not.toMatch(/<script|<img|<link|href=|url\(|@import|https?:/);
  });
});

describe('a truth that differs from the plan', () => {
  const plan = smallMarket({
    stops: 'ABC',
    seats: 2,
    clients: 20,
    relations: { AB: { acceptance: payUpTo(10) }, BC: { acceptance: payUpTo(30) } },
  });

  test('is matched by stops, not by the order of relations; only its clients and costs count', async () => {
    const relations = {
      AC: { acceptance: payUpTo(99) },
      BC: { acceptance: payUpTo(35), costPerSeat: 4 },
      AB: { acceptance: payUpTo(9) },
    };
    const truth = smallMarket({ stops: 'ABC', seats: 2, clients: 6, cost: { fixed: 3 }, relations });
    const { strategies, bound, prices } = simulate(await solve(plan.route), {
      truth,
      seed: 1,
      departures: 3000,
      robustness: false,
    });
    const exact = overPoisson(2, (clients) => 26 * Math.min(clients, 2)) - 3;
    for (const earnings of Object.values(strategies)) expectNear(earnings, exact);
    expect(bound).toBeCloseTo(2 * 99 - 3, 2);

    const { hoursBefore, onSale, price } = prices.moments.fixed.at(-1);
    expect({ hoursBefore, price }).toEqual({ hoursBefore: 0, price: { mean: 30, low: 30, high: 30 } });
    expect(onSale).toBeCloseTo(3 * Math.exp(-2), 1.2);
  });

  test("has a bound that holds for the plan's prices too, where its own limits are narrower", () => {
    const relations = { AB: { acceptance: payUpTo(10), maxPrice: 4 } };
    const truth = smallMarket({ stops: 'ABC', seats: 2, clients: 20, relations, pricing: { priceStep: 3 } });
    expect(upperBound(truth, truth)).toBeCloseTo(6, 3);
    expect(upperBound(plan, truth)).toBeCloseTo(20, 3);
  });

  test('has a bound that holds for a usual fare off the price grid', () => {
    const relations = { AB: { acceptance: payUpTo(10), usualFare: 9.5 } };
    const market = smallMarket({ seats: 2, clients: 20, relations, pricing: { priceStep: 3 } });
    expect(upperBound(market, market)).toBeGreaterThanOrEqual(19);
  });

  test.each([
    [{ currency: 'PLN' }, 'currency: is "PLN", but the planning route has "EUR"'],
    [{ vehicle: { seats: 3 } }, 'vehicle.seats: is 3, but the planning route has 2'],
    [{ stops: [{ id: 'A' }, { id: 'B' }] }, 'stops: has 2 stops, but the planning route has 3'],
    [{ stops: [{ id: 'A' }, { id: 'C' }, { id: 'B' }] }, 'stops[1].id: is "C", but the planning route has "B"'],
  ])('is refused with %j', (change, message) => {
    expect(() => checkComparable(plan.route, { ...plan.route, ...change })).toThrow(message);
  });
});

test('the bound sells the seats to the late clients who pay more, also where departures differ', () => {
  const relations = { AB: { acceptance: payUpTo(10), periods: [{ hoursBefore: 25, acceptance: payUpTo(30) }] } };
  const willingness = [{ hoursBefore: 0, factor: 2 }];
  const market = smallMarket({ seats: 8, clients: 20, relations, willingness, demandSpread: 0.5 });
  // Five late clients pay 60, and three early ones 20.
  expect(upperBound(market, market)).toBeCloseTo(360, 1);
});

test('both reports say where dynamic prices lose: on coarse segments, to fares that use every seat', async () => {
  const relations = { AB: { acceptance: payUpTo(10) }, BC: { acceptance: payUpTo(10) } };
  const { route } = smallMarket({
    stops: 'ABC',
    seats: 1,
    clients: 60,
    relations,
    occupancy: { kind: 'segments', cuts: [] },
  });
  const simulation = simulate(await solve(route), { seed: 1, departures: 30 });
  for (const report of [textReport(simulation), htmlReport(simulation)]) {
    expect(report).toContain('As simulated: -50.0% against fixed fares');
    expect(report).toContain('Demand ×2: -50.0% against fixed fares');
  }
});

test('a route that nobody asks about costs every strategy its fixed cost, and its reports hold no NaN', async () => {
  const shuttle = exampleRoute('shuttle');
  const route = { ...shuttle, vehicle: { seats: 8, cost: { fixed: 12.3 } }, demand: [{ hoursBefore: 0, perHour: 0 }] };
  const simulation = simulate(await solve(route), { truth: new Market(route), seed: 1, departures: 5 });
  expect(Object.values(simulation.strategies)).toEqual(
    Array(5).fill({ profit: -12.3, standardError: 0, loadFactor: 0 }),
  );
  expect(textReport(simulation) + htmlReport(simulation)).not.toMatch(/NaN|Infinity|undefined/);
});
