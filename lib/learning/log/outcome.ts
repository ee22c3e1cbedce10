// What became of the quotes in the service's log.
import { inBatches } from '../../common/batches.ts';
import { allEntries } from '../../sales/bookings/history.ts';
import { type Entry, isLapsed, isLive, wasConfirmed } from '../../sales/bookings/ledger.ts';
import type { Departure } from '../../sales/departures/departure.ts';
import type { LoggedQuote } from '../../sales/quotes/quote-log.ts';
import type { SalesStores } from '../../sales/stores.ts';
import type { Outcome } from './format.ts';

/** Each departure may take 400 KB. */
const AT_ONCE = 20;

export const rivalDepartures = (quotes: readonly LoggedQuote[]): string[] =>
  quotes.flatMap(({ rivals = [] }) => rivals.map(({ departure }) => departure));

function outcomeOfEntry(entry: Entry, now: number): Outcome | undefined {
  if (wasConfirmed(entry)) return entry.evidence?.origin === 'exchange' ? 'exchange' : 'yes';
  return isLive(entry) && !isLapsed(entry, now) ? 'pending' : undefined;
}

/**
 * A quote was bought if a ledger has its nonce, alone or in an order. A booking at the operator's price has no quote,
 * and a moved one has a fresh nonce on its new departure, so neither shows.
 */
export class Judge {
  private readonly seen = new Set<string>();
  private readonly byNonce = new Map<string, Outcome>();

  /** `now` must be from before any departure is read. */
  constructor(
    private readonly stores: SalesStores,
    private readonly now: number,
  ) {}

  /** `departure` is undefined if it was deleted, and so never booked. */
  async note(id: string, departure: Departure | undefined): Promise<void> {
    for (const entry of departure ? await allEntries(this.stores, departure) : []) {
      const outcome = outcomeOfEntry(entry, this.now);
      if (outcome) this.byNonce.set(entry.nonce, outcome);
    }
    this.seen.add(id);
  }

  /** Notes up to so many of these departures that it has not seen, and shows each to `visit`. */
  async read(ids: Iterable<string>, most: number, visit?: (id: string, departure?: Departure) => void): Promise<void> {
    const unseen = [...new Set(ids)].filter((id) => !this.seen.has(id));
    for (const batch of inBatches(unseen.slice(0, most), AT_ONCE)) {
      const found = await this.stores.departures.getAll(batch);
      await Promise.all(batch.map((id, i) => this.note(id, found[i])));
      for (const [i, id] of batch.entries()) visit?.(id, found[i]);
    }
  }

  /** It stays pending while its life or a hold lasts, and where it hangs on a departure that was not read. */
  outcomeOf({ nonce, expiresAt = 0, aside, rivals = [] }: LoggedQuote): Outcome {
    const own = this.byNonce.get(nonce);
    if (own) return own;
    const others = rivals.map((rival) => (this.seen.has(rival.departure) ? this.byNonce.get(rival.nonce) : 'pending'));
    if (aside || others.includes('yes') || others.includes('exchange')) return 'elsewhere';
    return expiresAt > this.now || others.includes('pending') ? 'pending' : 'no';
  }
}
