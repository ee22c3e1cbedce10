// Synthetic routes, guesses and histories, for the tests and benchmarks of fitting and learning.
import { HOUR_MS } from '../../../lib/learning/fit/history.ts';
import { solve } from '../../../lib/pricing/solve.ts';
import { priceAcceptedBy } from '../../../lib/route/acceptance.ts';
import { Market } from '../../../lib/route/market.ts';
import { parseRoute } from '../../../lib/route/parse.ts';
import { drawClients } from '../../../lib/simulation/clients.ts';
import { dynamicStrategy, runDeparture } from '../../../lib/simulation/departure.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { exampleRoute } from '../../pricing/routes.ts';

export const DAY_MS = 24 * HOUR_MS;
export const FIRST_DEPARTURE = Date.parse('2026-02-02T07:00:00Z');

/** Windows of two legs solve in a fraction of the time of `auto`. */
export const quickRoute = (name) => exampleRoute(name, { occupancy: { kind: 'windows', width: 2 } });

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

/** Straight lines whose usual fares are 10–40% too low, equal popularity, single travellers and flat demand. */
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
  return parseRoute({ ...truth, relations, partySizes: { 1: 1 }, demand });
}

export const spreadPrices = (relation, random) => usualOf(relation) * (0.5 + 1.5 * random());

/** A client as the estimator sees it, on the relations of `guess`. */
export function observe(guess, departure, { hoursBefore, relation, seats, willingToPay }, price) {
  return {
    departure,
    quotedAt: Math.round(departure.departsAt - hoursBefore * HOUR_MS),
    relation: guess.relations[relation.index],
    seats,
    price,
    accepted: price !== undefined && price <= willingToPay,
    shopper: undefined,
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

/** The first so many quotes of daily departures, departure by departure. */
export function drawQuotes(truth, guess, quotes, random, priceOf = spreadPrices) {
  const market = new Market(truth);
  const observations = [];
  for (let day = 0; observations.length < quotes; day++) {
    const departure = { departsAt: FIRST_DEPARTURE + day * DAY_MS, demandFactor: 1 };
    for (const client of drawClients(market, random).slice(0, quotes - observations.length)) {
      observations.push(observe(guess, departure, client, Math.round(100 * priceOf(client.relation, random)) / 100));
    }
  }
  return observations;
}

/** Gives what a route earns on the true route's clients, as a share of what the true route earns on the same. */
export async function profitJudge(truth, departures) {
  const market = new Market(truth);
  const random = seededRandom(99);
  const streams = Array.from({ length: departures }, () => drawClients(market, random));
  const profitOf = async (route) => {
    const strategy = dynamicStrategy(await solve(route));
    return streams.reduce((sum, clients) => sum + runDeparture(market, strategy, clients).profit, 0);
  };
  const best = await profitOf(truth);
  return async (route) => (await profitOf(route)) / best;
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A log whose times have no offset, which are the slowest to read. */
export function csvOf(observations) {
  const time = (instant) => new Date(instant).toISOString().slice(0, 19).replace('T', ' ');
  const rows = observations.map(({ quotedAt, departure, relation, price, accepted, seats, shopper }) =>
    [time(quotedAt), time(departure.departsAt), relation.from, relation.to, price, accepted, seats, shopper].join(),
  );
  return `quoted_at,departs_at,from,to,price,accepted,seats,shopper\n${rows.join('\n')}\n`;
}
