import { priceAcceptedBy } from '../route/acceptance.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import { lastAtOrBelow } from '../route/search.ts';

export interface Client {
  readonly hoursBefore: number;
  readonly relation: MarketRelation;
  readonly seats: number;
  /** The client buys at any price per seat up to this; −1 if at none, not even 0. */
  readonly willingToPay: number;
}

function sampler<Item extends { share: number }>(items: readonly Item[]): (uniform: number) => Item {
  const likely = items.filter((item) => item.share > 0);
  const starts = [0];
  for (const { share } of likely.slice(0, -1)) starts.push(starts[starts.length - 1] + share);
  return (uniform) => likely[lastAtOrBelow(starts, uniform)];
}

/** One departure's clients in order of arrival. They are drawn before any price, so strategies can meet the same. */
export function drawClients(market: Market, random: () => number, demandFactor = 1): Client[] {
  const pickRelation = sampler(market.relations);
  const pickParty = sampler(market.parties);
  const clients: Client[] = [];
  // Counted in expected clients instead of hours, arrivals are a Poisson process of constant rate.
  const wait = (): number => -Math.log(1 - random()) / demandFactor;
  for (let left = market.demand.total - wait(); left > 0; left -= wait()) {
    const relation = pickRelation(random());
    const { seats } = pickParty(random());
    const rank = 1 - random();
    const willingToPay = rank > relation.acceptance[0].probability ? -1 : priceAcceptedBy(relation.acceptance, rank);
    clients.push({ hoursBefore: market.demand.hoursWhenLeft(left), relation, seats, willingToPay });
  }
  return clients;
}
