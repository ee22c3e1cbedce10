// How many clients a history would have recorded, had they come as a route says.

import { HOUR_MS } from '../../common/time.ts';
import type { Market } from '../../route/market.ts';
import { partyShares } from './estimates.ts';
import type { History, Interval, ObservedDeparture } from './history.ts';
import type { LeadTimes, Spell } from './lead-times.ts';
import { findSellOuts, type Gap } from './sold-out.ts';

const ALWAYS: Interval = { from: Number.NEGATIVE_INFINITY, until: Number.POSITIVE_INFINITY };

export interface Exposure {
  /** By cell of lead time, times the departures' factors. */
  readonly hours: readonly number[];
  /** The clients of each departure, were its factor 1. */
  readonly clients: Float64Array;
  /** The share of the clients that no gap hid: by stretch and relation, and by party size. */
  readonly relations: readonly (readonly number[])[];
  readonly parties: readonly number[];
}

export function wasOnSale({ onSale = [ALWAYS] }: ObservedDeparture, instant: number): boolean {
  return onSale.some(({ from, until }) => from <= instant && instant < until);
}

/** The hours before a departure that the history watched, within some time. */
function* watched(history: History, { departsAt, onSale = [ALWAYS] }: ObservedDeparture, within = ALWAYS) {
  for (const { from, until } of onSale) {
    const fromHours = (departsAt - Math.max(from, history.from, within.from)) / HOUR_MS;
    const toHours = Math.max(0, (departsAt - Math.min(until, history.until, within.until)) / HOUR_MS);
    if (fromHours > toHours) yield { fromHours, toHours };
  }
}

/** It can be gone through many times. */
export function findGaps(market: Market, history: History): Iterable<Gap> {
  if (history.salesOnly) return findSellOuts(market, history);
  const added = market.relations.filter(({ index }) => (history.soldSince?.[index] ?? 0) > history.from);
  return {
    *[Symbol.iterator]() {
      for (const relation of added) {
        const until = history.soldSince?.[relation.index] ?? 0;
        for (const departure of history.departures.keys()) yield { departure, relation, from: history.from, until };
      }
    },
  };
}

/** `factors` are the departures' own, and all else that is expected of them. */
export function exposureOf(
  market: Market,
  history: History,
  gaps: Iterable<Gap>,
  factors: Float64Array,
  times: LeadTimes,
): Exposure {
  const { demand, periodEdges } = market;
  const edges = [0, ...periodEdges, Number.POSITIVE_INFINITY];
  const stretches = edges.slice(1).map((edge) => ({
    relations: market.relationsAt(edge),
    clients: 0,
    hidden: market.relations.map(() => 0),
  }));
  const parties = partyShares(market);
  const hiddenParties = parties.map(() => 0);
  const clients = new Float64Array(factors.length);

  /** One departure's watched hours within some time, cut at the edges of periods. */
  function* pieces(d: number, within?: Interval) {
    for (const spell of watched(history, history.departures[d], within)) {
      for (const [i, stretch] of stretches.entries()) {
        const [fromHours, toHours] = [Math.min(spell.fromHours, edges[i + 1]), Math.max(spell.toHours, edges[i])];
        if (fromHours <= toHours) continue;
        yield { fromHours, toHours, stretch, due: demand.clientsLeft(fromHours) - demand.clientsLeft(toHours) };
      }
    }
  }
  function* spells(): Iterable<Spell> {
    for (const [d, weight] of factors.entries()) {
      for (const { fromHours, toHours, stretch, due } of pieces(d)) {
        clients[d] += due;
        stretch.clients += weight * due;
        yield { fromHours, toHours, weight };
      }
    }
    for (const gap of gaps) {
      const { departure: d, relation, seats } = gap;
      const ofParties = seats === undefined ? 1 : parties[seats];
      for (const { fromHours, toHours, stretch, due } of pieces(d, gap)) {
        const { share } = stretch.relations[relation.index];
        clients[d] -= due * share * ofParties;
        stretch.hidden[relation.index] += factors[d] * due * ofParties;
        if (seats !== undefined) hiddenParties[seats] += factors[d] * due * share;
        yield { fromHours, toHours, weight: -factors[d] * share * ofParties };
      }
    }
  }

  const hours = times.hoursIn(spells());
  const all = stretches.reduce((sum, stretch) => sum + stretch.clients, 0);
  const visible = (hidden: number, whole: number): number => Math.max(1 - (hidden / whole || 0), 1e-6);
  return {
    hours,
    clients,
    relations: stretches.map((stretch) => stretch.hidden.map((hidden) => visible(hidden, stretch.clients))),
    parties: hiddenParties.map((hidden) => visible(hidden, all)),
  };
}
