import { toMinor } from '../../common/currency.ts';
import { type Money, money } from '../../common/money.ts';
import { getDeparture } from '../departures/find.ts';
import type { Services } from '../services.ts';
import { priceListOf } from './fare.ts';
import type { NoOfferReason } from './quote-log.ts';

export type ListedFare = { from: string; to: string; usualFare?: number; opportunityCost?: number } & (
  | { available: true; price: Money; probability: number; expectedClients: number; demandFactor: number }
  | { available: false; reason: NoOfferReason }
);

/** Each relation's offer for one seat now. Nobody asked, so nothing is logged. */
export async function listFares(services: Services, departureId: string): Promise<ListedFare[]> {
  const prices = await priceListOf(services, await getDeparture(services, departureId));
  if (!prices) return [];
  const { relations, scale, route } = prices.market;
  return relations.map((relation) => {
    const { from, to, usualFare } = relation;
    const facts = { from, to, usualFare, opportunityCost: prices.opportunityCost(relation, 1) };
    const fare = prices.of(relation, 1);
    if (!fare.available) return { ...facts, ...fare };
    const { available, price, probability, expectedClients, demandFactor } = fare;
    return {
      ...facts,
      available,
      price: money(toMinor(price, scale), route.currency),
      probability,
      expectedClients,
      demandFactor,
    };
  });
}
