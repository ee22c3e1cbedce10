import type { Departure } from '../departures/departure.ts';
import type { SalesStores } from '../stores.ts';
import { bySale, type Entry, type SalePosition } from './ledger.ts';

type Stores = Pick<SalesStores, 'bookings'>;

// An entry is archived before it is pruned, so a look in the archive after the departure was read misses none.

export async function findEntries(
  { bookings }: Stores,
  { id, ledger }: Departure,
  nonces: readonly string[],
): Promise<(Entry | undefined)[]> {
  const missing = ledger.archive ? nonces.filter((nonce) => !ledger.entries.has(nonce)) : [];
  const archived = new Map((await bookings.archived(id, missing)).map((entry, i) => [missing[i], entry]));
  return nonces.map((nonce) => ledger.entries.get(nonce) ?? archived.get(nonce));
}

export async function findEntry(stores: Stores, departure: Departure, nonce: string): Promise<Entry | undefined> {
  return (await findEntries(stores, departure, [nonce]))[0];
}

function withLedger({ ledger }: Departure, archived: readonly Entry[]): Entry[] {
  return [...ledger.entries.values(), ...archived.filter(({ nonce }) => !ledger.entries.has(nonce))];
}

/** Every booking that the departure has ever had. */
export async function allEntries({ bookings }: Stores, departure: Departure): Promise<Entry[]> {
  return withLedger(departure, departure.ledger.archive ? await bookings.allArchived(departure.id) : []);
}

export interface EntryPage {
  readonly beyond?: SalePosition;
  readonly descending: boolean;
  readonly limit: number;
}

export function pageOfEntries(entries: readonly Entry[], { beyond, descending, limit }: EntryPage): Entry[] {
  const inOrder = (a: SalePosition, b: SalePosition): number => (descending ? bySale(b, a) : bySale(a, b));
  return entries
    .filter((entry) => !beyond || inOrder(entry, beyond) > 0)
    .sort(inOrder)
    .slice(0, limit);
}

/** The next so many in order of sale, or its reverse, ended ones included. */
export async function entriesBeyond(stores: Stores, departure: Departure, page: EntryPage): Promise<Entry[]> {
  const near =
    departure.ledger.archive === 'sorted'
      ? withLedger(departure, await stores.bookings.archivedBeyond(departure.id, page))
      : await allEntries(stores, departure);
  return pageOfEntries(near, page);
}
