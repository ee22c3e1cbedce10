// Who asks, and when. Questions about relation r for n seats arrive at the rate
//
//     demandFactor · demand(hoursBefore) · popularity(r) · partySize(n)
//
// and each of the three factors is what was counted, over what the other two expect in the hours that were watched.
import { acceptanceAt } from '../../route/acceptance.ts';
import { DemandCurve } from '../../route/demand.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { Market } from '../../route/market.ts';
import { type DemandFit, fitDemandCurve } from './demand-curve.ts';
import { type History, HOUR_MS, hoursBefore, type Observation, type ObservedDeparture } from './history.ts';
import { LeadTimes, type Spell } from './lead-times.ts';
import { findSellOuts, type SellOut } from './sold-out.ts';

/** A guess's shares weigh as much as so many clients; its popularities at least as much as one a relation. */
const GUESS_CLIENTS = 10;
/** One client who was seen stands for at most twenty who were not. */
export const LEAST_VISIBLE_SHARE = 0.05;
/** With sell-outs the three factors depend on each other, and settle in turns. */
const ROUNDS = 6;

export interface ClientsFit {
  /** By relation. */
  readonly popularity: readonly number[];
  /** By number of seats, from 0. */
  readonly parties: readonly number[];
  /** Undefined if the history spans less than an hour: a burst shows no rate. */
  readonly demand: DemandFit | undefined;
}

/** The share of clients who would have bought at this sale's price, by the guess. */
export function chanceOfSale({ relation, price = 0 }: Observation): number {
  return acceptanceAt(relation.acceptance, price);
}

export function partyShares({ parties }: Market): number[] {
  const shares = new Array<number>(ROUTE_LIMITS.partySize + 1).fill(0);
  for (const { seats, share } of parties) shares[seats] = share;
  return shares;
}

function watched({ from, until }: History, { departsAt, demandFactor, onSaleFrom = from }: ObservedDeparture): Spell {
  const toHours = Math.max(0, (departsAt - until) / HOUR_MS);
  const fromHours = Math.max(toHours, (departsAt - Math.max(from, onSaleFrom)) / HOUR_MS);
  return { fromHours, toHours, weight: demandFactor };
}

function countClients(market: Market, { observations, salesOnly }: History, times: LeadTimes) {
  const byRelation = new Array<number>(market.relations.length).fill(0);
  const bySeats = new Array<number>(ROUTE_LIMITS.partySize + 1).fill(0);
  const byLeadTime = new Array<number>(times.cells).fill(0);
  for (const observation of observations) {
    const clients = salesOnly ? 1 / Math.max(chanceOfSale(observation), LEAST_VISIBLE_SHARE) : 1;
    byRelation[observation.relation.index] += clients;
    bySeats[observation.seats] += clients;
    const hours = hoursBefore(observation);
    if (hours >= 0) byLeadTime[times.cellOf(hours)] += clients;
  }
  return { byRelation, bySeats, byLeadTime };
}

function shares(
  counts: readonly number[],
  hidden: readonly number[],
  guess: readonly number[],
  weight: number,
): number[] {
  const clients = counts.map((count, i) => count / Math.max(1 - hidden[i], LEAST_VISIBLE_SHARE) + weight * guess[i]);
  const total = clients.reduce((sum, value) => sum + value);
  return clients.map((value) => value / total);
}

export function fitClients(market: Market, history: History): ClientsFit {
  const longest = history.observations.reduce((most, observation) => Math.max(most, hoursBefore(observation)), 0);
  const times = new LeadTimes(Math.max(longest, market.demand.horizonHours));
  const counts = countClients(market, history, times);
  const spells = history.departures.map((departure) => watched(history, departure));
  const sellOuts: Iterable<SellOut> = history.salesOnly ? findSellOuts(market, history.observations) : [];
  const guess = { popularity: market.relations.map(({ share }) => share), parties: partyShares(market) };
  const showsRate = history.until - history.from >= HOUR_MS;

  const improve = ({ popularity, parties, demand }: ClientsFit, known: Iterable<SellOut>): ClientsFit => {
    const curve = demand ? new DemandCurve(demand.points) : market.demand;
    const clientsIn = ({ fromHours, toHours, weight }: Spell): number =>
      weight * (curve.clientsLeft(fromHours) - curve.clientsLeft(toHours));
    const expected = spells.reduce((sum, spell) => sum + clientsIn(spell), 0) || 1;
    const hidden = { popularity: popularity.map(() => 0), parties: parties.map(() => 0) };

    function* spellsWithRoom(): Iterable<Spell> {
      yield* spells;
      for (const { departure, relation, seats, hoursBefore: fromHours } of known) {
        const { toHours, weight } = watched(history, departure);
        const share = clientsIn({ fromHours, toHours, weight }) / expected;
        hidden.popularity[relation.index] += share * parties[seats];
        hidden.parties[seats] += share * popularity[relation.index];
        yield { fromHours, toHours, weight: -weight * popularity[relation.index] * parties[seats] };
      }
    }
    const hours = times.hoursIn(spellsWithRoom());
    return {
      popularity: shares(
        counts.byRelation,
        hidden.popularity,
        guess.popularity,
        Math.max(GUESS_CLIENTS, popularity.length),
      ),
      parties: shares(counts.bySeats, hidden.parties, guess.parties, GUESS_CLIENTS),
      demand: showsRate ? fitDemandCurve(market.demand, times, { clients: counts.byLeadTime, hours }) : undefined,
    };
  };

  let fit = improve({ ...guess, demand: undefined }, []);
  for (let round = 0; history.salesOnly && round < ROUNDS; round++) fit = improve(fit, sellOuts);
  return fit;
}
