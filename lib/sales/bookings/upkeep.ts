// Nothing runs when a hold ends. Later writes release it, and later bookings prune what has ended.
import type { Span } from '../../route/market.ts';
import type { Departure } from '../departures/departure.ts';
import { SALES_LIMITS } from '../limits.ts';
import type { Services } from '../services.ts';
import { type Entry, entriesWhere, isLive, type Ledger, lapsedHolds } from './ledger.ts';

const { entriesPerWrite } = SALES_LIMITS;

const endedEntries = (ledger: Ledger): Entry[] => entriesWhere(ledger, (entry) => !isLive(entry));

/** The lapsed holds on those legs of the span whose stored load is above `most`. */
export function holdsOver(ledger: Ledger, now: number, span: Span, most: number): Entry[] {
  return lapsedHolds(ledger, now).filter(({ firstLeg, endLeg }) =>
    ledger.loads.slice(Math.max(firstLeg, span.firstLeg), Math.min(endLeg, span.endLeg)).some((load) => load > most),
  );
}

/** Frees the seats of as many of these lapsed holds as one write takes. */
export function release({ ledger }: Services, departure: string, lapsed: readonly Entry[]): Promise<boolean> {
  const batch = lapsed.slice(0, entriesPerWrite);
  return ledger.advance(
    departure,
    batch.map((before) => ({ before, after: { ...before, state: 'expired' } })),
  );
}

/** Moves as many ended entries as one write takes from the ledger to the archive. */
export async function prune(services: Services, { id, ledger }: Departure): Promise<boolean> {
  const batch = endedEntries(ledger).slice(0, entriesPerWrite);
  await services.bookings.archive(id, batch);
  return services.ledger.prune(id, batch);
}

/** Follows each booking, which adds one entry, so the ledger stays small. A failure leaves the work to the next. */
export async function tidy(services: Services, departure: Departure, now: number): Promise<void> {
  try {
    const lapsed = lapsedHolds(departure.ledger, now);
    if (lapsed.length > 0) await release(services, departure.id, lapsed);
    // Full batches only, since each pruning makes the bookings that race it read again.
    if (endedEntries(departure.ledger).length >= entriesPerWrite) await prune(services, departure);
  } catch (error) {
    services.log.warn('a ledger could not be tidied', { departure: departure.id, error });
    services.metrics.count('faults');
  }
}
