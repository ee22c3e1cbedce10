import { expect, test } from 'vitest';
import { drawClients } from '../../lib/simulation/clients.ts';
import { runDeparture } from '../../lib/simulation/departure.ts';
import { myopicStrategy } from '../../lib/simulation/myopic.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { payUpTo, smallMarket, uniformUpTo } from './routes.ts';

const acceptance = uniformUpTo(100);
const threeStops = (fields) =>
  smallMarket({
    stops: 'ABC',
    seats: 3,
    clients: 5,
    relations: { AB: { acceptance, costPerSeat: 2 }, BC: { acceptance }, AC: { acceptance } },
    ...fields,
  });

const asking = (market, ...wishes) =>
  wishes.map(([[from, to], seats = 1, willingToPay = 100]) => ({
    hoursBefore: 1,
    relation: market.relation(from, to),
    seats,
    willingToPay,
  }));
const always = (price: number) => () => ({ price: () => price });
const prices = ({ sales }) => sales.map(({ price }) => price);

test('clients follow the demand curve, popularity, party sizes and profiles of their route', () => {
  const market = smallMarket({
    stops: 'ABC',
    seats: 3,
    clients: 0,
    demand: [
      { hoursBefore: 10, perHour: 0 },
      { hoursBefore: 0, perHour: 4 },
    ],
    partySizes: { 1: 4, 3: 1 },
    relations: {
      AB: { popularity: 3, acceptance },
      BC: { popularity: 0, acceptance },
      AC: { acceptance: [{ price: 50, probability: 0.6 }] },
    },
  });
  const random = seededRandom(1);
  const clients = Array.from({ length: 2000 }, () => drawClients(market, random, 1.5)).flat();
  const share = (condition) => clients.filter(condition).length / clients.length;
  expect(clients.length / 60_000).toBeCloseTo(1, 1.7);
  expect(share((client) => client.hoursBefore > 5)).toBeCloseTo(0.25, 2);
  expect(share((client) => client.seats === 3)).toBeCloseTo(0.2, 2);
  expect(share((client) => client.relation.from === 'B')).toBe(0);
  expect(share((client) => client.relation.to === 'B' && client.willingToPay >= 30)).toBeCloseTo(0.75 * 0.7, 2);
  expect(share((client) => client.relation.to === 'C' && client.willingToPay >= 0)).toBeCloseTo(0.25 * 0.6, 2);
});

test('profit is the fares less the costs of seats, legs, the dispatch and the departure', () => {
  const market = threeStops({ cost: { fixed: 5, dispatch: 7, legs: [[1, 2, 4], [3]] } });
  const clients = asking(market, ['AB', 2], ['AC', 2], ['BC', 1, 19.99], ['AC', 1, 20]);
  expect(runDeparture(market, always(20), clients)).toMatchObject({ revenue: 60, profit: 37, loads: [3, 1] });
  expect(runDeparture(market, always(20), []).profit).toBe(-9);
});

test('a baseline may fill real seats that coarse segments would leave empty', () => {
  const market = threeStops({ seats: 1, occupancy: { kind: 'segments', cuts: [] } });
  expect(runDeparture(market, myopicStrategy(market), asking(market, ['AB'], ['BC'])).loads).toEqual([1, 1]);
});

test('a myopic price is halfway between what the sale costs now and the most that anyone pays', () => {
  const market = threeStops({ cost: { dispatch: 40, legs: [[0], [0, 0, 0, 10]] } });
  const clients = asking(market, ['BC', 2], ['AB'], ['AC']);
  expect(prices(runDeparture(market, myopicStrategy(market), clients))).toEqual([60, 51, 55]);
});

test("myopic prices follow a written automaton's room and costs", () => {
  const states = { none: { next: { seat: 'one' } }, one: { cost: 30, next: { seat: 'two' } }, two: { cost: 20 } };
  const market = smallMarket({
    seats: 5,
    clients: 5,
    relations: { AB: { acceptance, type: 'seat' } },
    occupancy: { kind: 'automaton', initial: 'none', states },
  });
  const result = runDeparture(market, myopicStrategy(market), asking(market, ['AB'], ['AB'], ['AB']));
  expect(prices(result)).toEqual([65, 45]);
  expect(result.profit).toBe(90);
});

test('a trip that the plan does not list is not sold', () => {
  const plan = threeStops({ relations: { BC: { acceptance: payUpTo(8) } } });
  const truth = threeStops({});
  expect(prices(runDeparture(truth, myopicStrategy(plan), asking(truth, ['AB'], ['BC'])))).toEqual([8]);
});
