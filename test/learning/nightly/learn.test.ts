import { expect, test } from 'vitest';
import { learn } from '../../../lib/learning/nightly/learn.ts';
import { stepToward } from '../../../lib/learning/nightly/step.ts';
import { summaryOf } from '../../../lib/learning/nightly/summary.ts';
import { solve } from '../../../lib/pricing/solve.ts';
import { priceAcceptedBy } from '../../../lib/route/acceptance.ts';
import { Market } from '../../../lib/route/market.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import {
  drawQuotes,
  historyOf,
  profitJudge,
  quickRoute,
  reshaped,
  SHAPES,
  usualOf,
  wrongGuess,
} from '../fit/synthetic.ts';
import { closedLoop } from './closed-loop.ts';

const van = quickRoute('van');
const scaled = (factor) =>
  reshaped(
    van,
    SHAPES.straight.map(([x, probability]) => [factor * x, probability]),
  );

test("from its own prices alone, a wrong guess reaches 95% of the true route's profit", async () => {
  const [judge, random] = [await profitJudge(van, 400), seededRandom(1)];
  const guess = wrongGuess(van, random);
  let learned = guess;
  for await (const { route } of closedLoop(van, guess, 20, random)) learned = route;
  expect(await judge(guess)).toBeLessThan(0.9);
  expect(await judge(learned)).toBeGreaterThan(0.95);
});

test('learning waits for 100 judged questions, and then for 30 new ones', () => {
  const guess = new Market(van);
  const quotes = drawQuotes(van, guess, 130, seededRandom(1)).sort((a, b) => a.quotedAt - b.quotedAt);
  const lesson = (observations, learnedThrough = 0) =>
    learn({ guess, current: van, history: historyOf(observations), learnedThrough, awaited: 30 });
  expect(lesson(quotes.slice(0, 99))).toBeUndefined();
  expect(lesson(quotes.map((quote) => ({ ...quote, shopper: 0.5 })))).toBeUndefined();
  const { learnedThrough } = lesson(quotes.slice(0, 100));
  expect(lesson(quotes.slice(0, 129), learnedThrough)).toBeUndefined();
  expect(lesson(quotes, learnedThrough)).toMatchObject({ clients: 130 });
});

test.each([
  [5, 1.1],
  [0.2, 1 / 1.1],
])(
  'where clients pay %s times the guess, one step moves what they accept, and the price, by a tenth',
  async (factor, step) => {
    const [before, after] = [scaled(1), stepToward(new Market(scaled(1)), new Market(scaled(factor))).route];
    for (const share of [0.1, 0.5, 0.8]) {
      const [old, moved] = [before, after].map(({ relations }) => priceAcceptedBy(relations[4].acceptance, share));
      expect(moved / old).toBeCloseTo(step, 2);
    }
    const priceOn = async (route) => (await solve(route)).offer({ from: 'A', to: 'F', hoursBefore: 100 }).price;
    expect((await priceOn(after)) / (await priceOn(before))).toBeCloseTo(step, 2);
  },
);

test('one step moves demand by a fifth, also from none at all', () => {
  const flat = (perHour) => new Market({ ...van, demand: [{ hoursBefore: 100, perHour }] });
  const totalAfter = (from, to) => new Market(stepToward(flat(from), flat(to)).route).demand.total;
  expect(totalAfter(1, 50)).toBeCloseTo(120, 0);
  expect(totalAfter(1, 0)).toBeCloseTo(100 / 1.2, 0);
  expect(totalAfter(0, 50)).toBeGreaterThan(1);
  expect(totalAfter(0, 50)).toBeLessThan(van.vehicle.seats);
});

test('enough steps arrive at the fitted route', () => {
  let route = wrongGuess(van, seededRandom(1));
  for (let night = 0; night < 15; night++) route = stepToward(new Market(route), new Market(van)).route;
  expect(route.relations.map(usualOf)).toEqual(van.relations.map(usualOf));
  expect(route).toMatchObject({ partySizes: van.partySizes, demand: van.demand });
});

test('a route that offers nothing still learns how many ask', () => {
  const current = { ...van, demand: [{ hoursBefore: 336, perHour: 0.03 }] };
  const guess = new Market(current);
  const refused = drawQuotes(van, guess, 400, seededRandom(1)).map((one) => ({
    ...one,
    price: undefined,
    accepted: false,
  }));
  const { route } = learn({ guess, current, history: historyOf(refused), learnedThrough: 0, awaited: 30 });
  expect(new Market(route).demand.total).toBeGreaterThan(1.05 * guess.demand.total);
  expect(route.relations[0].acceptance).toEqual(van.relations[0].acceptance);
});

test('on a vehicle that never fills, trials find the slope that its own prices cannot show', async () => {
  const truth = reshaped(
    {
      ...van,
      stops: van.stops.slice(0, 2),
      relations: van.relations.slice(0, 1),
      vehicle: { seats: 200 },
      demand: [{ hoursBefore: 24, perHour: 8 }],
      occupancy: { kind: 'legs' },
    },
    SHAPES.exponential,
  );
  // Of price x over the usual fare, x / 2^x is largest at 1 / ln 2.
  const shareOfBest = async (trials) => {
    const random = seededRandom(1);
    const guess = { ...wrongGuess(truth, random), pricing: { trials } };
    let x = 0;
    for await (const { pricer } of closedLoop(truth, guess, 20, random)) {
      x = pricer.offer({ from: 'A', to: 'B', hoursBefore: 1 }).price / usualOf(truth.relations[0]);
    }
    return x * 2 ** -x * Math.E * Math.LN2;
  };
  expect(await shareOfBest(0)).toBeLessThan(0.96);
  expect(await shareOfBest(0.1)).toBeGreaterThan(0.97);
});

test('a summary says what changed, and by how much', () => {
  const before = { ...scaled(1), demand: [{ hoursBefore: 100, perHour: 0.4 }] };
  const summary = (changes) => summaryOf(new Market(before), new Market({ ...before, ...changes }), 1_240);
  expect(summary({})).toBe('Learned from 1,240 clients. Little has changed.');
  expect(summary({ relations: scaled(0.9).relations, demand: [{ hoursBefore: 100, perHour: 0.44 }] })).toBe(
    'Learned from 1,240 clients. Clients will pay 10% less than was thought. 44.0 clients ask about a departure (was 40.0).',
  );
  expect(summary({ relations: before.relations.with(0, scaled(1.08).relations[0]) })).toMatch(
    /clients\. On A → B, clients will pay 8% more\.$/,
  );
  const willingness = [
    { hoursBefore: 100, factor: 0.8 },
    { hoursBefore: 0, factor: 1.2 },
  ];
  expect(summary({ willingness, weekdays: { fri: 1.2, sat: 0.9 }, hours: { 7: 0.85 }, demandSpread: 0.1 })).toBe(
    'Learned from 1,240 clients. The last clients pay 1.50 times what the first do (was 1.00). ' +
      'Departures on Fridays have 1.20 times the usual demand (was 1.00). ' +
      'Departures from 7:00 to 7:59 have 0.85 times the usual demand (was 1.00). ' +
      'Demand differs by 10% between departures (was 0%).',
  );
});
