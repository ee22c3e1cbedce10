import { expect, test } from 'vitest';
import { Market } from '../../lib/route/market.ts';
import { departureStream } from '../../lib/simulation/clients.ts';
import { runDeparture } from '../../lib/simulation/departure.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { mean } from '../../lib/simulation/statistics.ts';
import { fareIn, tableStrategy } from '../../lib/simulation/tables/fare-table.ts';
import { Rehearsal } from '../../lib/simulation/tables/rehearsal.ts';
import { tuneTables } from '../../lib/simulation/tables/tuning.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { overPoisson, payUpTo, smallMarket, uniformUpTo } from './routes.ts';

const tune = (market) => tuneTables(market, seededRandom(7));
const fixedFares = ({ fixed }, market) => market.relations.map(({ index }) => fixed.windows[0].fares[0][index]);

function meanProfit(market, table, departures) {
  const [strategy, next] = [tableStrategy(market, table), departureStream(market, 1)];
  const profit = () => runDeparture(market, strategy, next().clients).profit;
  return mean(Float64Array.from({ length: departures }, profit));
}

test.each([
  ['scarce seats', { seats: 4, clients: 15 }, () => 0],
  ['a dispatch cost', { seats: 4, clients: 4, cost: { dispatch: 90 } }, (load) => (load > 0 ? 90 : 0)],
  [
    'a trailer from the third passenger',
    { seats: 4, clients: 6, cost: { legs: [[0, 0, 0, 70]] } },
    (load) => (load > 2 ? 70 : 0),
  ],
])('with %s, the fixed fare earns 99 percent of the best that brute force finds', (_, fields, costAt) => {
  const market = smallMarket({ ...fields, relations: { AB: { acceptance: uniformUpTo(100), costPerSeat: 5 } } });
  const exactProfit = (fare: number) =>
    overPoisson(fields.clients * (1 - fare / 100), (buyers) => {
      const load = Math.min(buyers, fields.seats);
      return load * (fare - 5) - costAt(load);
    });
  const best = Math.max(...Array.from({ length: 1000 }, (_, i) => exactProfit(i / 10)));
  expect(exactProfit(fixedFares(tune(market), market)[0]) / best).toBeGreaterThan(0.99);
});

test("a rehearsal's mean score is the expected profit, however wrong its seat values are", () => {
  const market = smallMarket({ seats: 3, clients: 8, relations: { AB: { acceptance: uniformUpTo(100) } } });
  const table = { stretches: Array(32).fill({ fares: [[60]] }) };
  const exact = overPoisson(3.2, (buyers) => 60 * Math.min(buyers, 3));
  for (const seatValue of [0, 30, 90]) {
    const { scores } = new Rehearsal(market, [seatValue], seededRandom(2)).score(table);
    expect(Math.abs(mean(scores) / exact - 1)).toBeLessThan(0.01);
  }
});

test('on the van, fixed fares earn the 440.2 of an independent solver, and buckets close half the gap to its 469.0', () => {
  const van = new Market(exampleRoute('van'));
  const tables = tune(van);
  const fixed = meanProfit(van, tables.fixed, 10_000);
  expect(Math.abs(fixed / 440.2 - 1)).toBeLessThan(0.006);
  expect(meanProfit(van, tables.buckets, 10_000) / fixed).toBeGreaterThan((440.2 + 469.0) / 2 / 440.2);
});

test('fixed fares close a long trip that pays less than the two short ones it displaces', () => {
  const relations = {
    AB: { acceptance: payUpTo(50) },
    BC: { acceptance: payUpTo(50) },
    AC: { acceptance: payUpTo(60) },
  };
  const market = smallMarket({ stops: 'ABC', seats: 3, clients: 30, relations });
  expect(fixedFares(tune(market), market)).toEqual([50, 50, undefined]);
});

test('fixed fares sell nothing where a full vehicle would not pay for its dispatch', () => {
  const relations = { AB: { acceptance: uniformUpTo(100) } };
  const market = smallMarket({ seats: 2, clients: 20, cost: { dispatch: 250 }, relations });
  const tables = tune(market);
  expect([meanProfit(market, tables.fixed, 100), meanProfit(market, tables.buckets, 100)]).toEqual([0, 0]);
});

test('with no demand, the fares are the best for a lone client, and there are no steps', () => {
  const market = smallMarket({
    seats: 2,
    clients: 0,
    relations: { AB: { acceptance: uniformUpTo(100), costPerSeat: 10 } },
  });
  const tables = tune(market);
  expect(fixedFares(tables, market)).toEqual([55]);
  expect(tables.buckets).toEqual(tables.fixed);
});

test('buckets have up to five fares, within the step and the limits, which never fall with load or time left', () => {
  const relations = { AB: { acceptance: uniformUpTo(100), minPrice: 53, maxPrice: 84 } };
  const market = smallMarket({ seats: 5, clients: 16, relations, pricing: { priceStep: 2.5 } });
  const { buckets } = tune(market);
  const grid = buckets.stretches.map((_, stretch) =>
    [0, 1, 2, 3, 4].map((load) => fareIn(buckets, market.relations[0], stretch, [load], 0)),
  );
  const fares = [...new Set(grid.flat())];
  expect(fares.length).toBeGreaterThan(1);
  expect(fares.length).toBeLessThanOrEqual(5);
  expect(fares.filter((fare) => fare % 2.5 !== 0 || fare < 53 || fare > 84)).toEqual([]);
  for (const line of [...grid, ...grid[0].map((_, load) => grid.map((row) => row[load]))]) {
    expect(line).toEqual(line.toSorted((a, b) => a - b));
  }
});

test('where late clients pay more, buckets get an advance-purchase step, and the fixed fare is the best for all', () => {
  const periods = [{ hoursBefore: 30, acceptance: uniformUpTo(120) }];
  const market = smallMarket({ seats: 60, clients: 20, relations: { AB: { acceptance: uniformUpTo(100), periods } } });
  const tables = tune(market);
  // The top of x · (1 − 0.7 x / 100 − 0.3 x / 120).
  expect(fixedFares(tables, market)[0]).toBeCloseTo(0.5 / (0.007 + 0.0025), 0);
  const seller = tableStrategy(market, tables.buckets)();
  const fareAt = (hoursBefore: number) => seller.price({ relation: market.relations[0], seats: 1, hoursBefore }, [0]);
  expect([31, 29].map(fareAt)).toEqual([expect.closeTo(50, 0), expect.closeTo(60, 0)]);
});
