// Who asks, and when. Questions about relation r for n seats arrive at the rate
//
//     demandFactor · weekday · hour · demand(hoursBefore) · popularity(r, hoursBefore) · partySize(n)
//
// and each factor is what was counted, over what the others expect in the hours that were watched.

import { HOUR_MS } from '../../common/time.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import { Market } from '../../route/market.ts';
import { type Differences, Starts } from './calendar.ts';
import { fitDemandCurve } from './demand-curve.ts';
import { type Estimates, partyShares, withEstimates } from './estimates.ts';
import { exposureOf, findGaps, wasOnSale } from './exposure.ts';
import { type History, hoursBefore, type Observation, placesOf } from './history.ts';
import { LeadTimes } from './lead-times.ts';
import { Slots, stretchAt } from './slots.ts';
import { fitWeights } from './weights.ts';

/** A guess's shares weigh as much as so many clients; its popularities at least as much as one a relation. */
const GUESS_CLIENTS = 10;
/** One client who was seen stands for at most twenty who were not. */
export const LEAST_VISIBLE_SHARE = 0.05;
/** The factors depend on each other, and settle in turns: slowly, where gaps hide clients. */
const ROUNDS = { plain: 3, withGaps: 7 };

export interface ClientsFit {
  readonly estimates: Estimates;
  /** The share of the booking period that the history shows. Undefined if it spans under an hour: a burst shows no rate. */
  readonly demandCoverage?: number;
  readonly differences?: Differences;
}

/** The share of clients who would have bought at this sale's price, by the guess. */
export function chanceOfSale(guess: Market, sale: Observation): number {
  return guess.accepts(sale.relation, sale.price ?? 0, hoursBefore(sale));
}

function countClients(market: Market, { observations, departures, salesOnly }: History, times: LeadTimes) {
  const zeros = (length: number): number[] => new Array<number>(length).fill(0);
  const byRelation = zeros(market.periodEdges.length + 1).map(() => zeros(market.relations.length));
  const [bySeats, byLeadTime] = [zeros(ROUTE_LIMITS.partySize + 1), zeros(times.cells)];
  const byDeparture = { clients: new Float64Array(departures.length), noise: new Float64Array(departures.length) };
  const placeOf = placesOf(departures);
  for (const observation of observations) {
    const { departure, relation, seats, quotedAt } = observation;
    const clients = salesOnly ? 1 / Math.max(chanceOfSale(market, observation), LEAST_VISIBLE_SHARE) : 1;
    const hours = hoursBefore(observation);
    byRelation[stretchAt(market, hours)][relation.index] += clients;
    bySeats[seats] += clients;
    if (hours < 0 || !wasOnSale(departure, quotedAt)) continue;
    byLeadTime[times.cellOf(hours)] += clients;
    byDeparture.clients[placeOf(departure)] += clients;
    byDeparture.noise[placeOf(departure)] += clients ** 2;
  }
  return { byRelation, bySeats, byLeadTime, byDeparture };
}

/** With `differ`, also how departures differ. Otherwise they differ as the guess says. */
export function fitClients(guess: Market, history: History, differ: boolean): ClientsFit {
  let longest = guess.demand.horizonHours;
  for (const observation of history.observations) longest = Math.max(longest, hoursBefore(observation));
  const times = new LeadTimes(longest);
  const counts = countClients(guess, history, times);
  const [gaps, slots] = [findGaps(guess, history), new Slots(guess, 'popularity')];
  const starts = new Starts(guess.route, history.departures);
  const ownFactors = new Float64Array(history.departures.length).map((_, d) => history.departures[d].demandFactor);
  const showsRate = history.until - history.from >= HOUR_MS;

  const improve = (last: ClientsFit, refitsDifferences: boolean): ClientsFit => {
    const market = new Market(withEstimates(guess.route, last.estimates));
    const exposure = exposureOf(market, history, gaps, starts.scaled(ownFactors, market.route), times);
    const polls = slots.byStretch.map((inForce, stretch) => ({
      slots: inForce,
      clients: counts.byRelation[stretch],
      visible: exposure.relations[stretch],
    }));
    const sizes = { slots: [...counts.bySeats.keys()], clients: counts.bySeats, visible: exposure.parties };
    const estimates = {
      ...last.estimates,
      popularity: fitWeights(polls, slots.values, Math.max(GUESS_CLIENTS, guess.relations.length)),
      parties: history.seatsKnown ? fitWeights([sizes], partyShares(guess), GUESS_CLIENTS) : undefined,
    };
    if (!showsRate) return { estimates };

    const { points, coverage } = fitDemandCurve(guess.demand, times, {
      clients: counts.byLeadTime,
      hours: exposure.hours,
    });
    const fit = { ...last, estimates: { ...estimates, demand: points }, demandCoverage: coverage };
    if (!refitsDifferences) return fit;
    const expected = exposure.clients.map((clients, d) => clients * ownFactors[d]);
    const differences = starts.fit({ ...counts.byDeparture, expected });
    const { weekdays, hours, demandSpread } = differences;
    const values = { weekdays: weekdays.value, hours: hours.value, demandSpread: demandSpread.value };
    return { ...fit, estimates: { ...fit.estimates, ...values }, differences };
  };

  const rounds = history.salesOnly || history.soldSince ? ROUNDS.withGaps : ROUNDS.plain;
  let fit: ClientsFit = { estimates: {} };
  // Departures are compared once a curve has been fitted, and the last round fits the curve to how they differ.
  for (let round = 1; round <= rounds; round++) fit = improve(fit, differ && round === rounds - 1);
  return fit;
}
