import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HOUR_MS } from '../../../lib/common/time.ts';
import { findContrasts } from '../../../lib/learning/fit/assumptions.ts';
import { fitRoute } from '../../../lib/learning/fit/fit.ts';
import { hoursBefore } from '../../../lib/learning/fit/history.ts';
import { emptyVehicle } from '../../../lib/pricing/occupancy.ts';
import { acceptanceAt } from '../../../lib/route/acceptance.ts';
import { Market } from '../../../lib/route/market.ts';
import { parseRoute } from '../../../lib/route/parse.ts';
import { drawClients } from '../../../lib/simulation/clients.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import {
  DAY_MS,
  drawQuotes,
  expectWithin,
  FIRST_DEPARTURE,
  historyOf,
  observe,
  profitJudge,
  quickRoute,
  reshaped,
  SHAPES,
  spreadPrices,
  usualOf,
  wrongGuess,
} from './synthetic.ts';

const shuttle = quickRoute('shuttle');
const guess = new Market(wrongGuess(shuttle, seededRandom(1)));
const quotes = (count, priceOf?, truth = shuttle) => drawQuotes(truth, guess, count, seededRandom(2), priceOf);
const fitted = (observations, fields = {}, start = guess) =>
  new Market(fitRoute(start, historyOf(observations, fields)).route);

/** The clients of daily departures, each as `keep` sees them, or not at all. */
function daily(truth, start, days, keep, demandFactor = () => 1) {
  const random = seededRandom(3);
  return Array.from({ length: days }, (_, day) => {
    const departure = { departsAt: FIRST_DEPARTURE + day * DAY_MS, demandFactor: demandFactor(day) };
    const vehicle = emptyVehicle(start);
    return drawClients(new Market(truth), random, departure.demandFactor)
      .map((client) => observe(start, departure, client, spreadPrices(client.relation, random)))
      .filter((observation) => keep(observation, vehicle));
  }).flat();
}

describe.each([
  ['minibus', (route) => route],
  ['minibus with exponential profiles', (route) => reshaped(route, SHAPES.exponential)],
])('on %s', (_, change) => {
  test('20,000 quotes earn 98% of the truth, and 500 more than the guess', async () => {
    const truth = change(quickRoute('minibus'));
    const [judge, random] = [await profitJudge(truth, 150), seededRandom(1)];
    const start = new Market(wrongGuess(truth, random));
    const earned = (count) => judge(fitted(drawQuotes(truth, start, count, random), {}, start).route);
    expect(await earned(20_000)).toBeGreaterThan(0.98);
    expect(await earned(500)).toBeGreaterThan(await judge(start.route));
  });
});

describe('profiles', () => {
  const expectProfiles = (market, truth, error) => {
    for (const [r, relation] of truth.relations.entries()) {
      for (const price of [0.6, 0.9, 1.3, 1.6].map((ratio) => ratio * usualOf(relation))) {
        const [found, real] = [market.relations[r], relation].map(({ acceptance }) => acceptanceAt(acceptance, price));
        expect(Math.abs(found - real), `relation ${r} at ${price}`).toBeLessThan(error);
      }
    }
  };

  test('a long log gives back each of the true curves, also where their shapes differ', () => {
    const truth = reshaped(shuttle, SHAPES.exponential, SHAPES.logistic, SHAPES['two groups']);
    expectProfiles(fitted(quotes(60_000, undefined, truth)), truth, 0.06);
  });

  test('a guess that is ten times too high is overruled', () => {
    const start = new Market(
      reshaped(
        shuttle,
        SHAPES.straight.map(([x, probability]) => [10 * x, probability]),
      ),
    );
    expectProfiles(fitted(drawQuotes(shuttle, start, 10_000, seededRandom(2)), {}, start), shuttle, 0.07);
  });

  test('a few rows leave the guess nearly as it was', () => {
    for (const [r, relation] of fitted(quotes(3)).relations.entries()) {
      expectWithin(usualOf(relation), usualOf(guess.relations[r]), 0.15);
    }
  });

  test('a relation without rows follows the others', () => {
    const low = new Market(
      reshaped(
        shuttle,
        SHAPES.straight.map(([x, probability]) => [0.6 * x, probability]),
      ),
    );
    const others = drawQuotes(shuttle, low, 3_000, seededRandom(2)).filter(({ relation }) => relation.index > 0);
    expectWithin(usualOf(fitted(others, {}, low).relations[0]), usualOf(shuttle.relations[0]), 0.1);
  });

  test('one fixed fare a relation gives the share who pay it, on a curve that still falls', () => {
    for (const [r, { acceptance }] of fitted(quotes(20_000, usualOf)).relations.entries()) {
      const fare = usualOf(shuttle.relations[r]);
      expect(acceptanceAt(acceptance, fare)).toBeCloseTo(0.5, 1);
      expect(acceptanceAt(acceptance, 0.7 * fare)).toBeGreaterThan(0.6);
    }
  });

  test('if everybody buys, a profile runs on by 15% above the highest price seen, and no further', () => {
    const observations = quotes(2_000, () => 100).map((observation) => ({ ...observation, accepted: true }));
    for (const { acceptance } of fitted(observations).relations) {
      expect(acceptanceAt(acceptance, 110)).toBeGreaterThan(0.9);
      expect(acceptanceAt(acceptance, 115)).toBe(0);
    }
  });

  test('refused questions count as demand, but not as declined', () => {
    const offered = quotes(2_000);
    const refused = offered.map((observation) => ({ ...observation, price: undefined, accepted: false }));
    const [alone, both] = [fitted(offered), fitted([...offered, ...refused])];
    expect(both.relations[0].acceptance).toEqual(alone.relations[0].acceptance);
    expectWithin(both.demand.total, 2 * alone.demand.total, 0.01);
  });
});

describe('clients', () => {
  const truth = new Market(shuttle);
  const expectClients = (market, real, share) => {
    for (const hours of [24, 72, 336])
      expectWithin(market.demand.clientsLeft(hours), real.demand.clientsLeft(hours), share);
    for (const [r, relation] of real.relations.entries())
      expectWithin(market.relations[r].share, relation.share, 2 * share);
    for (const [i, party] of real.parties.entries()) expectWithin(market.parties[i].share, party.share, 3 * share);
  };

  test('popularity, party sizes and demand come back, whatever the demand factors', () => {
    const observations = daily(
      shuttle,
      guess,
      1_500,
      () => true,
      (day) => (day % 2 ? 3 : 0.5),
    );
    expectClients(fitted(observations), truth, 0.04);
  });

  test('a log of ten days counts only those hours of each departure', () => {
    const busy = { ...shuttle, demand: shuttle.demand.map((point) => ({ ...point, perHour: 150 * point.perHour })) };
    const inWindow = ({ quotedAt }) => quotedAt > FIRST_DEPARTURE && quotedAt < FIRST_DEPARTURE + 10 * DAY_MS;
    expectClients(fitted(daily(busy, guess, 30, inWindow)), new Market(busy), 0.04);
  });

  test('departures that nobody asked about lower the demand', () => {
    const history = historyOf(quotes(2_000));
    const departures = [...history.departures, ...history.departures.map((departure) => ({ ...departure }))];
    expectWithin(fitted(history.observations, { departures }).demand.total, 5, 0.06);
  });

  test('the hours before a departure went on sale keep the guess', () => {
    const late = daily(shuttle, truth, 1_000, (observation) => hoursBefore(observation) < 48);
    for (const { departure } of late)
      departure.onSale = [{ from: departure.departsAt - 48 * HOUR_MS, until: Infinity }];
    expectWithin(fitted(late, {}, truth).demand.total, 10, 0.05);
  });

  test('sales alone keep the profiles, and show the demand behind a vehicle that sells out', () => {
    const busy = { ...shuttle, demand: shuttle.demand.map((point) => ({ ...point, perHour: 3 * point.perHour })) };
    const start = new Market({
      ...guess.route,
      relations: shuttle.relations.map((one) => ({ ...one, popularity: 1 })),
    });
    const sales = daily(busy, start, 3_000, (one, vehicle) => one.accepted && vehicle.sell(one.relation, one.seats));
    const market = fitted(sales, { salesOnly: true }, start);
    expect(market.relations.map(({ acceptance }) => acceptance)).toEqual(
      shuttle.relations.map(({ acceptance }) => acceptance),
    );
    expectClients(market, new Market(busy), 0.06);
  });
});

describe('the check of the assumptions', () => {
  const contrastsWhen = (isKeen) => {
    const observations = quotes(5_000).map((one) => (isKeen(one) ? { ...one, price: 1.3 * one.price } : one));
    const { route } = fitRoute(guess, historyOf(observations), { fitsMarket: false });
    return findContrasts(new Market(route), observations).map(({ group, gap }) => [group, gap > 0]);
  };
  test('is silent where they hold', () => expect(contrastsWhen(() => false)).toEqual([]));
  test('finds late clients who pay more', () =>
    expect(contrastsWhen((one) => hoursBefore(one) < 24)).toEqual([['late', true]]));
  test('finds parties who pay less', () =>
    expect(contrastsWhen(({ seats }) => seats === 1)).toEqual([['parties', false]]));
});

test('the fields that a log cannot show are kept', () => {
  const start = parseRoute({
    ...guess.route,
    $schema: 'route.schema.json',
    name: 'Coast',
    relations: guess.route.relations.map((relation) => ({
      ...relation,
      usualFare: 9,
      minPrice: 2,
      costPerSeat: 1,
      type: 't',
    })),
    partySizes: { 2: 7 },
    pricing: { priceStep: 0.5, requote: true, neverLower: true, ordered: true, priceOffset: 0.01, trials: 0.1 },
    occupancy: { kind: 'legs' },
    learn: true,
  });
  const market = new Market(start);
  const { route } = fitted(drawQuotes(shuttle, market, 200, seededRandom(1)), { seatsKnown: false }, market);
  const rest = ({ demand, relations, ...fields }) => [
    fields,
    relations.map(({ popularity, acceptance, ...other }) => other),
  ];
  expect(rest(route)).toEqual(rest(start));
});

test('any history of any guess gives a valid route', () => {
  const profile = fc.constantFrom(
    [{ price: 0, probability: 1 }],
    [{ price: 10, probability: 0 }],
    [{ price: 0.004, probability: 1 }],
    [{ price: 1e9, probability: 1e-9 }],
    shuttle.relations[0].acceptance,
  );
  const row = fc.record({
    relation: fc.nat(5),
    hoursBefore: fc.constantFrom(-1, 0, 1e-6, 5, 300, 17_000),
    price: fc.constantFrom(undefined, 0, 1e-9, 0.01, 15, 1e9),
    seats: fc.constantFrom(1, 2, 20),
    willingToPay: fc.constantFrom(-1, 1e9),
    times: fc.constantFrom(1, 200),
  });
  const route = fc.record({
    currency: fc.constantFrom('JPY', 'KWD'),
    profiles: fc.array(profile, { minLength: 6, maxLength: 6 }),
    demand: fc.constantFrom([0, 0], [0, 5], [1e6, 0.02], [1e-3, 1e7]),
  });
  const property = fc.property(route, fc.array(row, { minLength: 1 }), fc.boolean(), (parts, rows, salesOnly) => {
    const relations = shuttle.relations.map((one, r) => ({ ...one, acceptance: parts.profiles[r], popularity: r % 2 }));
    const demand = [{ hoursBefore: parts.demand[0], perHour: parts.demand[1] }];
    const start = new Market(parseRoute({ ...shuttle, currency: parts.currency, relations, demand }));
    const departure = { departsAt: FIRST_DEPARTURE, demandFactor: 0.1 };
    const observations = rows.flatMap((one) =>
      new Array(one.times).fill(
        observe(start, departure, { ...one, relation: start.relations[one.relation] }, one.price),
      ),
    );
    const result = fitted(observations, { salesOnly }, start).route;
    expect(parseRoute(JSON.parse(JSON.stringify(result)))).toEqual(result);
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});
