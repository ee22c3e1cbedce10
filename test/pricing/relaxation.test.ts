import { expect, test } from 'vitest';
import { BookingPeriod } from '../../lib/pricing/booking-period.ts';
import { outsideSeatPrices, solveRelaxation } from '../../lib/pricing/relaxation.ts';
import { Market } from '../../lib/route/market.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { bruteForce } from './brute-force.ts';
import { exampleRoute, profile, smallRoute, tinyRoute } from './routes.ts';

const relax = (route) => solveRelaxation(new Market(route), new Market(route).demand.total);
const straight = { acceptance: profile([0, 1], [100, 0]) };

test('the seat price of one leg makes expected sales just fill it', () => {
  // 40 clients fill 10 seats at a fare of 75, which is the best fare at a cost of 50.
  const { seatPrices, bound } = relax(smallRoute({ seats: 10, clients: 40, relations: { AB: straight } }));
  expect(seatPrices[0]).toBeCloseTo(50, 1);
  expect(bound).toBeCloseTo(750, 2);
});

test('the kinks of one-point profiles leave no gap to the best allocation', () => {
  const short = { popularity: 5, acceptance: profile([60, 1]) };
  const relations = { AC: { popularity: 30, acceptance: profile([100, 1]) }, AB: short, BC: short };
  expect(relax(smallRoute({ seats: 10, clients: 40, relations })).bound).toBeCloseTo(5 * 120 + 5 * 100, 2);
});

// From an independent solver, whose search leg by leg stops a little above the lowest bound.
test.each([
  ['van', 577.5],
  ['minibus', 1660],
  ['coach', 6781],
  ['train', 71_991],
])('the bound of %s is the known one', (name, known) => {
  const ratio = relax(exampleRoute(name)).bound / known;
  expect(ratio).toBeGreaterThan(0.998);
  expect(ratio).toBeLessThan(1.0003);
});

test('the optimum never passes the bound, whatever the costs', () => {
  for (let seed = 0; seed < 60; seed++) {
    const route = tinyRoute(seededRandom(seed), seed % 4 ? 'legs' : 'automaton', 'continuous');
    const optimum = bruteForce(route).V(new Market(route).demand.total)[0];
    expect(relax(route).bound, `seed ${seed}`).toBeGreaterThan(optimum - 1e-3);
  }
});

test('outside a window, a cost that only the first passenger causes is not charged on a busy leg', () => {
  const cost = { legs: [[0, 200], Array.from({ length: 101 }, (_, load) => 3 * load)] };
  const market = new Market(smallRoute({ seats: 100, clients: 60, cost, relations: { AC: straight, AB: straight } }));
  const [step, linear] = outsideSeatPrices(market, new BookingPeriod(market, 1.2), 100, 60).seatPrices;
  expect(step).toBeCloseTo(0, 1);
  expect(linear).toBeCloseTo(3, 1);
});
