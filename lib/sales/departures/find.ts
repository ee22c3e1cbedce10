import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import type { SalesStores } from '../stores.ts';
import type { Departure } from './departure.ts';

export function noSuchDeparture(id: string): Refusal {
  return new Refusal('not-found', `there is no departure ${show(id)}`);
}

export async function getDeparture({ departures }: Pick<SalesStores, 'departures'>, id: string): Promise<Departure> {
  const departure = await departures.get(id);
  if (!departure) throw noSuchDeparture(id);
  return departure;
}
