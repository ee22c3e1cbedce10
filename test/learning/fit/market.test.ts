// Fitting a market that changes. The expected values are those of the routes that the logs were drawn from.
import { describe, expect, test } from 'vitest';
import { HOUR_MS } from '../../../lib/common/time.ts';
import { fitRoute } from '../../../lib/learning/fit/fit.ts';
import { hoursBefore } from '../../../lib/learning/fit/history.ts';
import { marketRemarks } from '../../../lib/learning/fit/market-report.ts';
import { acceptanceAt } from '../../../lib/route/acceptance.ts';
import { Market } from '../../../lib/route/market.ts';
import { parseRoute } from '../../../lib/route/parse.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { changingRoute } from '../../simulation/routes.ts';
import {
  drawQuotes,
  expectWithin,
  historyOf,
  quickRoute,
  reshaped,
  risingPrices,
  SHAPES,
  spreadPrices,
  usualOf,
  wrongGuess,
} from './synthetic.ts';

const shuttle = quickRoute('shuttle');
const plain = { ...shuttle, demand: shuttle.demand.map((point) => ({ ...point, perHour: 4 * point.perHour })) };
const { willingness } = changingRoute('shuttle');
const changing = { ...plain, willingness, demandSpread: 0.35, weekdays: { fri: 1.5 }, hours: { 7: 1.4, 12: 1, 18: 1 } };

function fitTo(truth, quotes, { prices = spreadPrices, guessed = {}, change = (rows) => rows, fields = {} } = {}) {
  const guess = new Market(parseRoute({ ...wrongGuess(truth, seededRandom(1)), ...guessed }));
  const fit = fitRoute(guess, historyOf(change(drawQuotes(truth, guess, quotes, seededRandom(2), prices)), fields));
  return { route: fit.route, market: new Market(fit.route), report: [...marketRemarks(guess, fit)].join('\n') };
}

const marketFields = ({ willingness, demandSpread, weekdays, hours }) => [willingness, demandSpread, weekdays, hours];
const NONE = [undefined, undefined, undefined, undefined];

test('a log shows all four effects, though late clients were also asked for more', () => {
  const { route, market, report } = fitTo(changing, 20_000, { prices: risingPrices });
  const truth = new Market(changing);
  for (const hours of [2, 30, 100, 300]) {
    for (const relation of truth.relations) {
      const price = usualOf(relation) * truth.willingness(hours);
      expect(Math.abs(market.accepts(relation, price, hours) - 0.5)).toBeLessThan(0.07);
    }
  }
  expectWithin(market.willingness(0) / market.willingness(336), 1.8, 0.07);
  expectWithin(route.demandSpread, 0.35, 0.1);
  expectWithin(route.weekdays.fri, 1.5, 0.12);
  expectWithin(route.hours[7], 1.4, 0.1);
  expectWithin(market.demand.total, truth.demand.total, 0.08);
  expect(report).toMatch(
    /pay 1\.\d\d times .*\nweekdays: .*fri 1\.\d\d.*\nhours: .*7:00 1\.\d\d.*\ndemandSpread: .* 3\d%/,
  );
});

describe('on a log with no such effects', () => {
  const alike = { ...plain, hours: { 7: 1, 12: 1, 18: 1 } };

  test.each([
    ['few rows', alike, 300, spreadPrices],
    ['one fare a relation', alike, 5_000, usualOf],
    ['fares that rise, and unlike curves', reshaped(alike, SHAPES.exponential, SHAPES.logistic), 8_000, risingPrices],
  ])('with %s, it invents none', (_, truth, quotes, prices) => {
    expect(marketFields(fitTo(truth, quotes, { prices }).route)).toEqual(NONE);
  });

  test('one departure that was cut short is no spread', () => {
    const busy = { ...alike, demand: [{ hoursBefore: 100, perHour: 5 }] };
    const change = (rows) => rows.filter((row) => row.departure !== rows[0].departure || hoursBefore(row) > 90);
    expect(marketFields(fitTo(busy, 5_000, { change }).route)).toEqual(NONE);
  });

  test("a guess's effects are dropped by a long log, and kept by one too short to tell", () => {
    const guessed = { willingness, demandSpread: 0.4, weekdays: { fri: 1.5 }, hours: { 7: 1.4 } };
    const { route, report } = fitTo(alike, 15_000, { guessed });
    expect(marketFields(route)).toEqual(NONE);
    expect(report.match(/no sign .* The guess's is left out/g)).toHaveLength(4);
    const short = fitTo(alike, 40, { guessed });
    expect(short.route).toMatchObject(guessed);
    expect(short.report.match(/can't show .* The guess's is kept/g)).toHaveLength(4);
  });

  test("what was expected of a departure is not taken for its day's", () => {
    const change = (rows) => {
      for (const { departure } of rows)
        departure.demandFactor = new Market(changing).calendarFactor(departure.departsAt);
      return rows;
    };
    const truth = { ...plain, weekdays: changing.weekdays, hours: changing.hours };
    expect(marketFields(fitTo(truth, 8_000, { change }).route)).toEqual(NONE);
  });
});

test('a route that names "poisson" gets no willingness, and is told why', () => {
  const { route, report } = fitTo(changing, 4_000, { guessed: { pricing: { method: 'poisson' } } });
  expect([route.willingness, route.demandSpread > 0.2]).toEqual([undefined, true]);
  expect(report).toMatch(/willingness: the log can't show .*"poisson"/);
});

test('sales alone show how departures differ, under the willingness of the guess', () => {
  const guessed = { relations: plain.relations, willingness, vehicle: { seats: 200 } };
  const change = (rows) => rows.filter(({ accepted }) => accepted);
  const { route, market } = fitTo(changing, 30_000, { guessed, change, fields: { salesOnly: true }, prices: usualOf });
  expect(route.willingness).toEqual(willingness);
  expectWithin(route.demandSpread, 0.35, 0.15);
  expectWithin(route.weekdays.fri, 1.5, 0.12);
  expectWithin(market.demand.clientsLeft(48), new Market(plain).demand.clientsLeft(48), 0.08);
});

test('hours in which a departure was closed count as neither clients nor silence', () => {
  const change = (rows) =>
    rows.filter(({ departure, quotedAt }) => {
      const [from, until] = [60, 10].map((hours) => departure.departsAt - hours * HOUR_MS);
      if (new Date(departure.departsAt).getUTCDay() > 2) return true;
      departure.onSale = [
        { from: 0, until: from },
        { from: until, until: Infinity },
      ];
      return quotedAt < from || quotedAt >= until;
    });
  const { route, market } = fitTo(plain, 8_000, { change });
  expect(marketFields(route)).toEqual(NONE);
  expectWithin(market.demand.clientsLeft(60), new Market(plain).demand.clientsLeft(60), 0.05);
});

test('a relation that was added late is counted over its own time', () => {
  const added = Date.parse('2026-09-01');
  const change = (rows) => rows.filter(({ relation, quotedAt }) => relation.index !== 2 || quotedAt >= added);
  const { market } = fitTo(plain, 10_000, { change, fields: { soldSince: [0, 0, added, 0, 0, 0] } });
  expectWithin(market.relations[2].share, new Market(plain).relations[2].share, 0.12);
  expectWithin(market.demand.total, new Market(plain).demand.total, 0.04);
});

test("each of a relation's periods is fitted to the clients who asked in it", () => {
  const dearer = plain.relations[0].acceptance.map((point) => ({ ...point, price: 1.6 * point.price }));
  const withPeriods = (relations, acceptance, popularity) =>
    relations.map((relation, r) => ({
      ...relation,
      ...(r === 0 && { periods: [{ hoursBefore: 48, acceptance }] }),
      ...(r === 2 && { periods: [{ hoursBefore: 24, popularity }, { hoursBefore: 100 }] }),
    }));
  const truth = {
    ...plain,
    pricing: {},
    relations: withPeriods(plain.relations, dearer, plain.relations[2].popularity / 4),
  };
  const { relations } = wrongGuess(plain, seededRandom(1));
  const { route, market } = fitTo(truth, 20_000, {
    guessed: { relations: withPeriods(relations, relations[0].acceptance, 1) },
  });

  expect(route.willingness).toBeUndefined();
  expect(route.relations[2].periods).toEqual([
    { hoursBefore: 24, popularity: expect.any(Number) },
    { hoursBefore: 100 },
  ]);
  for (const hours of [10, 30, 200]) {
    for (const [r, real] of new Market(truth).relationsAt(hours).entries()) {
      const found = market.relationsAt(hours)[r];
      expectWithin(found.share, real.share, 0.12);
      expect(acceptanceAt(found.acceptance, usualOf(real))).toBeCloseTo(0.5, 1);
    }
  }
});
