import { expect, test } from 'vitest';
import { solve } from '../../lib/pricing/solve.ts';
import { departureStream } from '../../lib/simulation/clients.ts';
import { dynamicStrategy, runDeparture } from '../../lib/simulation/departure.ts';
import { myopicStrategy } from '../../lib/simulation/myopic.ts';
import { payUpTo, smallMarket, uniformUpTo } from './routes.ts';
import { toldStrategy } from './told.ts';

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

test('dynamic prices are the offers of the library, given the sales so far and the start; a told seller infers nothing', async () => {
  const { route } = threeStops({
    clients: 12,
    demandSpread: 0.5,
    weekdays: { mon: 0.5, fri: 2 },
    willingness: [
      { hoursBefore: 100, factor: 0.8 },
      { hoursBefore: 0, factor: 1.2 },
    ],
    pricing: { neverLower: true, ordered: true },
  });
  const [pricer, certain] = await Promise.all([solve(route), solve({ ...route, demandSpread: 0 })]);
  const next = departureStream(pricer.market, 1);
  const ticket = ({ client: { relation, seats, hoursBefore }, price }) => ({
    from: relation.from,
    to: relation.to,
    seats,
    hoursBefore,
    price,
  });
  const expectOffers = (result, library, request) => {
    const sold = result.sales.map(ticket);
    const offers = sold.map(({ price, ...asked }, i) =>
      library.offer({ ...asked, ...request, sold: sold.slice(0, i) }),
    );
    expect(prices(result)).toEqual(offers.map(({ price }) => price));
    return offers.length;
  };
  let checked = 0;
  for (let i = 0; i < 20; i++) {
    const { clients, departsAt } = next();
    const sell = (strategy) => runDeparture(pricer.market, strategy, clients, departsAt);
    checked += expectOffers(sell(dynamicStrategy(pricer)), pricer, { departsAt: new Date(departsAt).toISOString() });
    checked += expectOffers(sell(toldStrategy(certain, 1.5)), certain, { demandFactor: 1.5 });
    expect(prices(sell(toldStrategy(pricer, 1.5)))).toEqual(prices(sell(toldStrategy(certain, 1.5))));
  }
  expect(checked).toBeGreaterThan(60);
});
