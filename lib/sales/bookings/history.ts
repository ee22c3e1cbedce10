import type { Departure } from '../departures/departure.ts';
import type { SalesStores } from '../stores.ts';
import type { Entry } from './ledger.ts';

type Stores = Pick<SalesStores, 'bookings'>;

// An entry is archived before it is pruned, so a look in the archive after the departure was read misses none.

export async function findEntry({ bookings }: Stores, departure: Departure, nonce: string): Promise<Entry | undefined> {
  const { entries, watermark } = departure.ledger;
  return entries.get(nonce) ?? (watermark > 0 ? await bookings.archived(departure.id, nonce) : undefined);
}

/** Every booking that the departure has ever had. */
export async function allEntries({ bookings }: Stores, { id, ledger }: Departure): Promise<Entry[]> {
  const archived = ledger.watermark > 0 ? await bookings.allArchived(id) : [];
  return [...ledger.entries.values(), ...archived.filter(({ nonce }) => !ledger.entries.has(nonce))];
}
