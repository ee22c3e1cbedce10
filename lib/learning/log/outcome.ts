import { allEntries } from '../../sales/bookings/history.ts';
import { isLapsed, wasConfirmed } from '../../sales/bookings/ledger.ts';
import type { Departure } from '../../sales/departures/departure.ts';
import type { LoggedQuote } from '../../sales/quotes/quote-log.ts';
import type { SalesStores } from '../../sales/stores.ts';

/** Whether a quote was bought; undefined while its life or a hold on it lasts. A refusal was not bought. */
export type Judge = (quote: LoggedQuote) => boolean | undefined;

/**
 * Judges the quotes of one departure, which is undefined if it was deleted. `now` must be from before the departure
 * was read. Bookings at the operator's own price have no quote, so they never show.
 */
export async function judgeOf(stores: SalesStores, departure: Departure | undefined, now: number): Promise<Judge> {
  const entries = departure ? await allEntries(stores, departure) : [];
  const bought = new Set(entries.filter(wasConfirmed).map(({ nonce }) => nonce));
  const held = new Set(entries.filter((e) => e.state === 'held' && !isLapsed(e, now)).map(({ nonce }) => nonce));
  return ({ nonce, expiresAt = 0 }) => bought.has(nonce) || (expiresAt > now || held.has(nonce) ? undefined : false);
}

const AT_ONCE = 20;

/** Runs `visit` on each departure, a few at a time, since each may take 400 KB. */
export async function visitDepartures(
  { departures }: SalesStores,
  ids: Iterable<string>,
  visit: (id: string, departure: Departure | undefined) => Promise<unknown>,
): Promise<void> {
  const all = [...ids];
  for (let first = 0; first < all.length; first += AT_ONCE) {
    await Promise.all(all.slice(first, first + AT_ONCE).map(async (id) => visit(id, await departures.get(id))));
  }
}
