// Synthetic routes, guesses and histories, for the tests and benchmarks of fitting and learning.
import assert from 'node:assert';
import { Temporal } from 'temporal-polyfill';
import { HOUR_MS } from '../../../lib/common/time.ts';
import { solve } from '../../../lib/pricing/solve.ts';
import { priceAcceptedBy } from '../../../lib/route/acceptance.ts';
import { Market } from '../../../lib/route/market.ts';
import { parseRoute } from '../../../lib/route/parse.ts';
import { trialFactor } from '../../../lib/route/trial.ts';
import { departureStream, drawDeparture } from '../../../lib/simulation/clients.ts';
import { dynamicStrategy, runDeparture } from '../../../lib/simulation/departure.ts';
import { exampleRoute } from '../../pricing/routes.ts';
import { changingRoute } from '../../simulation/routes.ts';
import { toldStrategy } from '../../simulation/told.ts';

export const DAY_MS = 24 * HOUR_MS;
export const FIRST_DEPARTURE = Date.parse('2026-02-02T07:00:00Z');

/** Windows of two legs solve in a fraction of the time of `auto`. */
export const quickRoute = (name) => exampleRoute(name, { occupancy: { kind: 'windows', width: 2 } });

export const quickChanging = (name) => changingRoute(name, { occupancy: quickRoute(name).occupancy });

export const usualOf = ({ acceptance }) => priceAcceptedBy(acceptance, 0.5);

const sampled = (curve, top) =>
  Array.from({ length: 41 }, (_, i) => [(top * i) / 40, i === 40 ? 0 : curve((top * i) / 40)]);

export const logisticShape = (steepness) => sampled((x) => 1 / (1 + Math.exp(steepness * (x - 1))), 1 + 7 / steepness);

/** Acceptance by price over the usual fare. */
export const SHAPES = {
  exponential: sampled((x) => 2 ** -x, 5),
  logistic: logisticShape(7),
  straight: sampled((x) => 1 - x / 2, 2),
  'two groups': [
    [0.8, 0.9],
    [1.1, 0.3],
    [1.7, 0.27],
    [2.1, 0],
  ],
  'many lookers': [
    [0.5, 0.6],
    [1, 0.5],
    [1.8, 0],
  ],
  cliff: [[1, 0.9]],
};

/** The route with these shapes in turn, around its own usual fares. */
export function reshaped(route, ...shapes) {
  const relations = route.relations.map((relation, r) => ({
    ...relation,
    acceptance: shapes[r % shapes.length].map(([x, probability]) => ({ price: x * usualOf(relation), probability })),
  }));
  return parseRoute({ ...route, relations });
}

/**
 * Straight lines whose usual fares are 10–40% too low, equal popularity, single travellers, flat demand, and clients
 * and departures that are all alike.
 */
export function wrongGuess(truth, random) {
  const { total, horizonHours } = new Market(truth).demand;
  const relations = truth.relations.map((relation) => ({
    ...relation,
    popularity: 1,
    acceptance: [
      { price: 0, probability: 1 },
      { price: 2 * usualOf(relation) * (0.6 + 0.3 * random()), probability: 0 },
    ],
  }));
  const demand = [{ hoursBefore: horizonHours, perHour: total / horizonHours }];
  const { willingness, demandSpread, weekdays, hours, ...rest } = truth;
  return parseRoute({ ...rest, relations, partySizes: { 1: 1 }, demand });
}

export const spreadPrices = (relation, random) => usualOf(relation) * (0.5 + 1.5 * random());

/** As an advance-purchase table has them, with a little noise: late clients are asked for more. */
export const risingPrices = (relation, random, { hoursBefore }) =>
  usualOf(relation) * (0.85 + 0.3 * random()) * (hoursBefore < 48 ? 1.4 : hoursBefore < 150 ? 1.1 : 0.85);

/** A client as the estimator sees it, on the relations of `guess`. */
export function observe(guess, departure, { hoursBefore, relation, seats, willingToPay }, price) {
  return {
    departure,
    quotedAt: Math.round(departure.departsAt - hoursBefore * HOUR_MS),
    relation: guess.relations[relation.index],
    seats,
    price,
    accepted: price !== undefined && price <= willingToPay,
  };
}

export function historyOf(observations, fields = {}) {
  return {
    observations,
    departures: [...new Set(observations.map(({ departure }) => departure))],
    from: observations.reduce((first, { quotedAt }) => Math.min(first, quotedAt), Number.POSITIVE_INFINITY),
    until: observations.reduce((last, { quotedAt }) => Math.max(last, quotedAt), 0),
    salesOnly: false,
    seatsKnown: true,
    ...fields,
  };
}

/** The start of the so-manieth departure: one a day, or one at each hour that the route lists. */
export function startOf({ hours, timeZone }, index) {
  if (!hours) return FIRST_DEPARTURE + index * DAY_MS;
  const listed = Object.keys(hours).map(Number);
  const day = Math.floor(index / listed.length);
  return Temporal.Instant.fromEpochMilliseconds(FIRST_DEPARTURE + day * DAY_MS)
    .toZonedDateTimeISO(timeZone)
    .with({ hour: listed[index % listed.length] }).epochMilliseconds;
}

/** The first so many quotes of a route's departures, departure by departure. */
export function drawQuotes(truth, guess, quotes, random, priceOf = spreadPrices) {
  const market = new Market(truth);
  const observations = [];
  for (let index = 0; observations.length < quotes; index++) {
    const departure = { departsAt: startOf(truth, index), demandFactor: 1 };
    for (const client of drawDeparture(market, random, departure).clients.slice(0, quotes - observations.length)) {
      observations.push(
        observe(guess, departure, client, Math.round(100 * priceOf(client.relation, random, client)) / 100),
      );
    }
  }
  return observations;
}

/**
 * Gives what a route earns on the true route's clients, as a share of what a seller earns on the same who has the true
 * route and is told each departure's demand.
 */
export async function profitJudge(truth, count) {
  const market = new Market(truth);
  const departures = Array.from({ length: count }, departureStream(market, 99));
  const profitOf = (strategyFor) =>
    mean(departures.map((one) => runDeparture(market, strategyFor(one), one.clients, one.departsAt).profit));
  const told = await solve(truth);
  const best = profitOf(({ demandFactor }) => toldStrategy(told, demandFactor));
  return async (route) => {
    const strategy = withTrials(await solve(route));
    return profitOf(() => strategy) / best;
  };
}

/** The service's prices, where each client is another shopper. */
function withTrials(pricer) {
  const trials = pricer.market.route.pricing?.trials;
  if (!trials) return dynamicStrategy(pricer);
  let shoppers = 0;
  const fares = (sales, conditions) =>
    pricer.fares(sales, { ...conditions, trialFactor: trialFactor(trials, 0, `shopper ${shoppers++}`) });
  return dynamicStrategy({ market: pricer.market, fares });
}

export const expectWithin = (value, expected, share) =>
  assert(Math.abs(value / expected - 1) < share, `${value} is not within ${share} of ${expected}`);

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A log whose times have no offset, which are the slowest to read. */
export function csvOf(observations) {
  const time = (instant) => new Date(instant).toISOString().slice(0, 19).replace('T', ' ');
  const rows = observations.map(({ quotedAt, departure, relation, price, accepted, seats, shopper }) =>
    [time(quotedAt), time(departure.departsAt), relation.from, relation.to, price, accepted, seats, shopper].join(),
  );
  return `quoted_at,departs_at,from,to,price,accepted,seats,shopper\n${rows.join('\n')}\n`;
}
