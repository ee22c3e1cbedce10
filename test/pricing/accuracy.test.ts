import { describe, expect, test } from 'vitest';
import { loadPricer } from '../../lib/pricing/load.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { bruteForce } from './brute-force.ts';
import { exampleRoute, profile, smallRoute, tinyRoute } from './routes.ts';

const stored = async (route) => loadPricer((await solve(route)).toBytes());
const continuous = { method: 'continuous' };

describe.each([
  ['poisson', 5e-4, 40],
  ['continuous', 2e-3, 12],
])('with the %s method', (method, tolerance, routes) => {
  test.each(['legs', 'segments', 'automaton'])('stored %s tables match brute force in every state', async (kind) => {
    for (let seed = 0; seed < routes; seed++) {
      const random = seededRandom(seed);
      const route = tinyRoute(random, kind, method);
      const { seats } = route.vehicle;
      const capacity = kind === 'automaton' || random() < 0.6 ? seats : Math.ceil(random() * seats);
      const exact = bruteForce(route, capacity);
      const pricer = await stored(route);
      let worst = 0;
      for (const [hoursBefore, demandFactor] of [
        [0, 1],
        [10 * random(), 0.5],
        [100 * random(), 1],
        [100, 3],
      ]) {
        const clients = demandFactor * hoursBefore * route.demand[0].perHour;
        const values = method === 'poisson' ? exact.overPoisson(clients) : exact.V(clients);
        for (const { from, to, ticket } of exact.moves) {
          const cost = pricer.opportunityCost({
            ...ticket,
            sold: exact.states[from].sold,
            hoursBefore,
            demandFactor,
            capacity,
          });
          worst = Math.max(worst, Math.abs(cost - (values[from] - values[to])));
        }
        const [k, profits] =
          method === 'poisson' ? [Math.floor(clients), exact.S(Math.floor(clients))] : [clients, values];
        for (const [state, { sold }] of capacity === seats ? exact.states.entries() : []) {
          worst = Math.max(worst, Math.abs(pricer.expectedProfit({ sold, clients: k }) - profits[state]));
        }
      }
      expect(worst / pricer.market.topPrice, `seed ${seed}`).toBeLessThan(tolerance);
    }
  });
});

// From an independent float64 solver.
test.each([
  ['shuttle', [0.1445, 43.5133, 174.1821], 38.47],
  ['van', [23.1038, 215.9849, 417.1913], 468.3],
])('%s has its known values of S and V', async (name, values, optimum) => {
  const occupancy = { kind: 'legs' };
  const pricer = await stored(exampleRoute(name, { occupancy }));
  for (const [i, clients] of [1, 10, 30].entries()) {
    expect(Math.abs(pricer.expectedProfit({ clients }) - values[i])).toBeLessThan(0.02);
  }
  const exact = await solve(exampleRoute(name, { occupancy, pricing: continuous }));
  expect(Math.abs(exact.expectedProfit({ clients: exact.summary.expectedClients }) / optimum - 1)).toBeLessThan(3e-4);
});

test.each([1, 2, 3, 5, 10, 20])("%d seats earn Gallego and van Ryzin's closed form within 0.1%", async (seats) => {
  const acceptance = Array.from({ length: 600 }, (_, i) => ({ price: i / 40, probability: Math.exp(-i / 40) }));
  const clients = 10 * Math.E;
  const pricer = await stored(
    smallRoute({ seats, clients, relations: { AB: { acceptance } }, currency: 'KWD', pricing: continuous }),
  );
  let sum = 0;
  for (let i = 0, term = 1; i <= seats; term *= 10 / ++i) sum += term;
  expect(Math.abs(pricer.expectedProfit({ clients }) / Math.log(sum) - 1)).toBeLessThan(1e-3);
});

/** P(N ≥ least) for a Poisson N, summed in logarithms. */
function poissonTail(mean: number, least: number) {
  let below = 0;
  for (let k = 0, log = -mean; k < least; log += Math.log(mean / ++k)) below += Math.exp(log);
  return 1 - below;
}

test.each([
  ['poisson', 1, 5e-4],
  ['poisson', 0.016, 5e-4],
  ['continuous', 1, 2e-3],
  ['continuous', 0.016, 2e-3],
])(
  'at one fare the last free seat is worth the chance of selling it, up to 60,000 clients (%s, %d buy)',
  async (method, buying, tolerance) => {
    const relations = { AB: { acceptance: profile([50, buying]) } };
    const pricer = await stored(smallRoute({ seats: 1000, clients: 20_000, relations, pricing: { method } }));
    for (const clients of [0, 0.4, 3, 17, 140, 744, 760, 990, 20_000, 59_000, 60_000]) {
      const buyers = clients * buying;
      for (const wanted of [1, buyers - Math.sqrt(buyers), buyers, buyers + Math.sqrt(buyers), 999]) {
        const free = Math.min(999, Math.max(1, Math.round(wanted)));
        const sold = [{ from: 'A', to: 'B', seats: 1000 - free }];
        const offer = pricer.offer({ from: 'A', to: 'B', sold, demandFactor: 3, hoursBefore: clients / 600 });
        expect(offer.price).toBe(50);
        expect(offer.expectedClients).toBeCloseTo(clients, 6);
        expect(Math.abs(offer.opportunityCost / 50 - poissonTail(buyers, free))).toBeLessThan(tolerance);
      }
    }
  },
);

test('a table keeps every kink: when all buy, S is the fare times the lesser of seats and clients', async () => {
  const pricer = await stored(
    smallRoute({ seats: 60, clients: 50, relations: { AB: { acceptance: profile([10, 1]) } } }),
  );
  for (let clients = 0; clients <= 150; clients++) {
    for (const seats of [1, 7, 23, 44]) {
      const profit = pricer.expectedProfit({ clients, sold: [{ from: 'A', to: 'B', seats }] });
      expect(profit).toBeCloseTo(10 * Math.min(clients, 60 - seats), 2);
    }
  }
});

test("S doesn't fall as k grows, by more than the table's rounding", async () => {
  for (let seed = 100; seed < 130; seed++) {
    const route = tinyRoute(seededRandom(seed), ['legs', 'segments', 'automaton'][seed % 3], 'poisson');
    const pricer = await solve(route);
    for (const { sold } of bruteForce(route).states.slice(0, 10)) {
      const profits = Array.from({ length: 33 }, (_, clients) => pricer.expectedProfit({ sold, clients }));
      const fall = Math.max(...profits.slice(1).map((profit, k) => profits[k] - profit));
      expect(fall / pricer.market.topPrice, `seed ${seed}`).toBeLessThan(1e-4);
    }
  }
});

test('an automaton that never fills keeps its accuracy when its values outgrow 32 bits', async () => {
  const occupancy = { kind: 'automaton', initial: 'open', states: { open: { next: { any: 'open' } } } };
  const relations = { AB: { type: 'any', acceptance: profile([10, 1]) } };
  const pricer = await stored(smallRoute({ seats: 20, clients: 20_000, relations, partySizes: { 20: 1 }, occupancy }));
  expect(pricer.expectedProfit({ clients: 60_000 }) / (60_000 * 200)).toBeCloseTo(1, 6);
});

test('a large table of single fares keeps its accuracy under heavy demand, where long steps are unstable', async () => {
  const [radix, clients] = [29, 760];
  const fares = { AB: 16.81, AC: 18.27, AD: 27.7, BC: 11.59, BD: 17.1, CD: 15 };
  const legsOf = ([from, to]: string) => [0, 1, 2].filter((leg) => 'ABC'[leg] >= from && 'ABC'[leg] < to);
  const loadsOf = (state: number) => [0, 1, 2].map((leg) => Math.floor(state / radix ** leg) % radix);
  const states = Array.from({ length: radix ** 3 }, (_, state) => state);
  const tickets = Object.entries(fares).map(([name, fare]) => ({
    name,
    fare,
    shift: legsOf(name).reduce((sum, leg) => sum + radix ** leg, 0) | 0,
    room: Int32Array.from(states).filter((state) => legsOf(name).every((leg) => loadsOf(state)[leg] < radix - 1)),
  }));
  const exact = new Float64Array(states.length);
  for (let k = 0, logWeight = -clients, row = exact.slice(); k < 920; logWeight += Math.log(clients / ++k)) {
    const [next, weight] = [row.slice(), Math.exp(logWeight)];
    for (let state = 0; state < row.length; state++) exact[state] += weight * row[state];
    for (const { fare, shift, room } of tickets) {
      for (let i = 0; i < room.length; i++)
        next[room[i]] += (0.7 / 6) * Math.max(0, fare - row[room[i]] + row[room[i] + shift]);
    }
    row = next;
  }
  const relations = Object.fromEntries(tickets.map(({ name, fare }) => [name, { acceptance: profile([fare, 0.7]) }]));
  const pricer = await stored(
    smallRoute({ seats: radix - 1, clients: clients / 8, relations, occupancy: { kind: 'legs' } }),
  );
  let worst = 0;
  for (const { name, shift, room } of tickets) {
    for (const state of room.filter((_, i) => i % 11 === 0)) {
      const sold = loadsOf(state).flatMap((seats, leg) => (seats ? [{ from: 'ABC'[leg], to: 'BCD'[leg], seats }] : []));
      const cost = pricer.opportunityCost({ from: name[0], to: name[1], sold, hoursBefore: 100, demandFactor: 8 });
      worst = Math.max(worst, Math.abs(cost - (exact[state] - exact[state + shift])));
    }
  }
  expect(worst / fares.AD).toBeLessThan(5e-4);
});
