// Nothing runs when a hold ends. Later writes release it, and later bookings prune what has ended.
import { DAY_MS } from '../../common/time.ts';
import type { Span } from '../../route/market.ts';
import type { Departure } from '../departures/departure.ts';
import { SALES_LIMITS } from '../limits.ts';
import type { Services } from '../services.ts';
import { allEntries } from './history.ts';
import { type Entry, entriesWhere, isLive, type Ledger, lapsedHolds } from './ledger.ts';

const { entriesPerWrite } = SALES_LIMITS;

export const endedEntries = (ledger: Ledger): Entry[] => entriesWhere(ledger, (entry) => !isLive(entry));

/** The lapsed holds on those legs of the span whose stored load is above `most`. */
export function holdsOver(ledger: Ledger, now: number, span: Span, most: number): Entry[] {
  return lapsedHolds(ledger, now).filter(({ firstLeg, endLeg }) =>
    ledger.loads.slice(Math.max(firstLeg, span.firstLeg), Math.min(endLeg, span.endLeg)).some((load) => load > most),
  );
}

/** Frees the seats of as many of these lapsed holds as one write takes. */
export function release({ ledger }: Services, departure: Departure, lapsed: readonly Entry[]): Promise<boolean> {
  const batch = lapsed.slice(0, entriesPerWrite);
  return ledger.change(
    departure,
    batch.map((before) => ({ before, after: { ...before, state: 'expired' } })),
  );
}

/** Moves as many ended entries as one write takes from the ledger to the archive. */
export async function prune(services: Services, departure: Departure): Promise<boolean> {
  const batch = endedEntries(departure.ledger).slice(0, entriesPerWrite);
  await services.bookings.archive(departure, batch);
  return services.ledger.prune(departure, batch);
}

/** Follows each booking, which adds one entry, so the ledger stays small. A failure leaves the work to the next. */
export async function tidy(services: Services, departure: Departure, now: number): Promise<void> {
  try {
    const lapsed = lapsedHolds(departure.ledger, now);
    if (lapsed.length > 0) await release(services, departure, lapsed);
    // Full batches only, since each pruning makes the bookings that race it read again.
    if (endedEntries(departure.ledger).length >= entriesPerWrite) await prune(services, departure);
  } catch (error) {
    services.log.warn('a ledger could not be tidied', { departure: departure.id, error });
    services.metrics.count('faults');
  }
}

/** Deletes the details that no entry names: those of lost races, and those that a cancellation replaced. */
export async function removeDeadDetails(services: Services, id: string): Promise<void> {
  // No request lives for a day, so none of these can still become an entry's.
  const attempts = await services.bookings.attempts(id, { before: services.now() - DAY_MS });
  const departure = attempts.length > 0 && (await services.departures.get(id));
  if (!departure) return;
  const named = new Map((await allEntries(services, departure)).map(({ nonce, attempt }) => [nonce, attempt]));
  await services.bookings.deleteDetails(attempts.filter(({ nonce, attempt }) => named.get(nonce) !== attempt));
}
