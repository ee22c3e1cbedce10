import { usualFare } from '../route/acceptance.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import type { Client } from './clients.ts';
import type { World } from './comparison.ts';
import { runDeparture, type Strategy } from './departure.ts';
import { mean, quantile } from './statistics.ts';
import { type ByStrategy, listed, mapped } from './strategies.ts';
import { relationsOverall } from './stretches.ts';

const MOMENTS = 43;

/** What one seat costs at one moment, over many departures. */
export interface PriceMoment {
  readonly hoursBefore: number;
  /** The share of departures on which it is offered at all. */
  readonly onSale: number;
  /** Over those departures, with the range that holds the middle 80%. */
  readonly price?: { readonly mean: number; readonly low: number; readonly high: number };
}

export interface PricePaths {
  readonly relation: MarketRelation;
  readonly moments: ByStrategy<readonly PriceMoment[]>;
}

/** The trip that clients would spend most on, among those on sale over the fullest leg, where prices move most. */
export function mainRelation(plan: Market, truth: Market, loads: readonly number[]): MarketRelation {
  const leg = loads.indexOf(Math.max(...loads));
  const spending = (relation: MarketRelation): number => {
    const { share, acceptance, firstLeg, endLeg } = relation;
    if (!plan.relationOver(relation)) return -1;
    return firstLeg <= leg && leg < endLeg ? share * usualFare(acceptance) : 0;
  };
  return relationsOverall(truth).reduce((best, relation) => (spending(relation) > spending(best) ? relation : best));
}

function momentOf(hoursBefore: number, offered: readonly number[], departures: number): PriceMoment {
  if (offered.length === 0) return { hoursBefore, onSale: 0 };
  const prices = Float64Array.from(offered).sort();
  const price = { mean: mean(prices), low: quantile(prices, 0.1), high: quantile(prices, 0.9) };
  return { hoursBefore, onSale: offered.length / departures, price };
}

/** Follows one relation's price by sending onlookers, who ask at fixed moments and never buy, among the clients. */
export function tracePrices(
  strategies: ByStrategy<Strategy>,
  { market: truth, nextDeparture }: World,
  relation: MarketRelation,
  departures: number,
): PricePaths {
  const onlookers: Client[] = Array.from({ length: MOMENTS }, (_, i) => ({
    hoursBefore: truth.demand.horizonHours * (1 - i / (MOMENTS - 1)),
    relation,
    seats: 1,
    willingToPay: -1,
  }));
  const watched = mapped(strategies, (strategy) => {
    const offered = new Map<object, number[]>(onlookers.map((onlooker) => [onlooker, []]));
    const watch: Strategy = (departsAt) => {
      const seller = strategy(departsAt);
      return {
        ...seller,
        price(question, loads) {
          const price = seller.price(question, loads);
          if (price !== undefined) offered.get(question)?.push(price);
          return price;
        },
      };
    };
    return { offered, watch };
  });
  for (let i = 0; i < departures; i++) {
    const { clients, departsAt } = nextDeparture();
    const all = [...onlookers, ...clients].sort((a, b) => b.hoursBefore - a.hoursBefore);
    for (const [, { watch }] of listed(watched)) runDeparture(truth, watch, all, departsAt);
  }
  const moments = mapped(watched, ({ offered }) =>
    onlookers.map((onlooker) => momentOf(onlooker.hoursBefore, offered.get(onlooker) ?? [], departures)),
  );
  return { relation, moments };
}
