import { toMinor } from '../../common/currency.ts';
import { type Money, money } from '../../common/money.ts';
import { getDeparture } from '../departures/find.ts';
import type { Services } from '../services.ts';
import { faresAt, pricerFor } from './fare.ts';
import type { NoOfferReason } from './quote-log.ts';

export type ListedFare = { from: string; to: string; opportunityCost?: number } & (
  | { available: true; price: Money; probability: number; expectedClients: number }
  | { available: false; reason: NoOfferReason }
);

/** Each relation's offer for one seat now. Nobody asked, so nothing is logged. */
export async function listFares(services: Services, departureId: string): Promise<ListedFare[]> {
  const departure = await getDeparture(services, departureId);
  const pricer = await pricerFor(services, departure);
  if (!pricer) return [];
  const { relations, scale, route } = pricer.market;
  const fares = faresAt(pricer, departure, services.now());
  return relations.map((relation) => {
    const { from, to } = relation;
    const fare = fares.of(relation, 1);
    return fare.available
      ? { from, to, ...fare, price: money(toMinor(fare.price, scale), route.currency) }
      : { from, to, ...fare, opportunityCost: fares.opportunityCost(relation, 1) };
  });
}
