import { expect, test } from 'vitest';
import { sumOver } from '../../lib/pricing/convex.ts';
import { solveRelaxation } from '../../lib/pricing/relaxation.ts';
import { Market } from '../../lib/route/market.ts';
import { Resolver } from '../../lib/simulation/bid-prices/resolver.ts';
import { bidPriceStrategy } from '../../lib/simulation/bid-prices/strategy.ts';
import { Stretches } from '../../lib/simulation/stretches.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { smallMarket, uniformUpTo } from './routes.ts';

const relations = { AB: { acceptance: uniformUpTo(100) } };
const asked = (market, hoursBefore: number) => ({ relation: market.relations[0], seats: 1, hoursBefore });
const within = (price: number) => expect.closeTo(price, 0);

test('on one leg, the price is the one at which the clients to come just fill the free seats', () => {
  const market = smallMarket({ seats: 10, clients: 100, relations });
  const seller = bidPriceStrategy(market)();
  const priceAt = (hoursBefore: number) => seller.price(asked(market, hoursBefore), []);
  expect([100, 50].map(priceAt)).toEqual([90, 80].map(within));
  seller.sold({ ...asked(market, 50), seats: 5 }, 80);
  // Five seats for 50 clients, then for 25; and 5 clients leave seats to spare.
  expect([50, 25, 5].map(priceAt)).toEqual([90, 80, 50].map(within));
});

test('seats are kept for late clients who pay more, and for a busy weekday', () => {
  const periods = [{ hoursBefore: 50, acceptance: uniformUpTo(200) }];
  const fields = { seats: 20, clients: 100, relations: { AB: { ...relations.AB, periods } }, weekdays: { fri: 2 } };
  const market = smallMarket(fields);
  const opening = (day: string) => bidPriceStrategy(market)(Date.parse(day)).price(asked(market, 100), []);
  // At a bid price of 80, 50 early clients buy 5 seats at 90, and 50 late ones 15 at 140.
  expect(opening('2030-05-16T12:00Z')).toEqual(within(90));
  // Twice as many late clients fill the vehicle at a bid price of 120, which no early one pays.
  expect(opening('2030-05-17T12:00Z')).toBeUndefined();
});

test('the first ticket pays for the part of a dispatch that the clients to come would not', () => {
  const market = smallMarket({ seats: 10, clients: 4, cost: { dispatch: 70 }, relations });
  const priceAt = (hoursBefore: number) => bidPriceStrategy(market)().price(asked(market, hoursBefore), []);
  // Each client to come brings 25.
  expect([100, 50, 0].map(priceAt)).toEqual([50, 60, 85].map(within));
});

test.each(['van', 'coach'])("on the %s, the quick solver finds the exact relaxation's prices and value", (name) => {
  const market = new Market(exampleRoute(name));
  const stretches = new Stretches(market).all;
  const zeros = () => Array(market.legs).fill(0);
  const [prices, clients] = [zeros(), market.demand.total];
  const whole = { stretch: stretches.length - 1, clients, loads: zeros(), costs: zeros() };
  const value = new Resolver(market, stretches).solve(whole, prices);
  const { bound, seatPrices } = solveRelaxation(market, clients);
  const all = { firstLeg: 0, endLeg: market.legs };
  expect(value / bound).toBeCloseTo(1, 1.7);
  expect(sumOver(all, prices) / sumOver(all, seatPrices)).toBeCloseTo(1, 1.5);
});
