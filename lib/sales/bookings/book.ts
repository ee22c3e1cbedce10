// A booking that stands alone: its details first, then its entry in the ledger.
import type { Try } from '../../common/contention.ts';
import { Refusal } from '../../common/refusal.ts';
import { getDeparture } from '../departures/find.ts';
import { tripOf } from '../departures/trip.ts';
import { nonceOfKey, randomNonce } from '../nonce.ts';
import { Undecided, whenDecided } from '../orders/round.ts';
import { readQuote } from '../quotes/token.ts';
import type { Services } from '../services.ts';
import type { BookingDetails } from '../stores.ts';
import { admit, entryFor, type Judge } from './admission.ts';
import { type Booking, showBooking } from './booking.ts';
import { judgeOperatorSale, type OperatorSale } from './by-operator.ts';
import { judgeQuote } from './by-quote.ts';
import { findEntry } from './history.ts';
import { ATTEMPT_LENGTH, type Entry } from './ledger.ts';
import { getBooking } from './lifecycle.ts';
import { bookingId, keyOf, soldAlone } from './sold.ts';
import { totalOf } from './ticket.ts';

interface BookingRequest extends Pick<BookingDetails, 'departure' | 'nonce' | 'reference' | 'actor' | 'secret'> {
  readonly holdSeconds?: number;
}

export interface Booked {
  readonly booking: Booking;
  /** False for a repeat. */
  readonly created: boolean;
}

/** Counts a sale, or its refusal. */
export async function counted<Result extends { created: boolean }>(
  { metrics }: Services,
  sale: Promise<Result>,
): Promise<Result> {
  try {
    const result = await sale;
    if (result.created) metrics.count('bookings');
    return result;
  } catch (error) {
    if (error instanceof Refusal) metrics.count('refusals');
    throw error;
  }
}

async function book(services: Services, { holdSeconds, ...request }: BookingRequest, judge: Judge): Promise<Booked> {
  const { nonce } = request;
  const attempt = randomNonce(services, ATTEMPT_LENGTH);
  let written: BookingDetails | undefined;

  const once: Try<{ booking: Booking | string; created: boolean }> = async (losses) => {
    const departure = await getDeparture(services, request.departure);
    const known = await findEntry(services, departure, nonce);
    if (known?.state === 'prepared') throw new Undecided([keyOf(departure, known)]);
    if (known) {
      const [details] = await services.bookings.details([keyOf(departure, known)]);
      // An entry with this attempt is this request's own write, applied although its answer was lost.
      return { booking: bookingId(details), created: known.attempt === attempt };
    }

    const now = services.now();
    const sale = await judge(departure, now);
    const trip = await tripOf(services, departure);
    const details = written ?? { ...request, attempt, createdAt: now, tickets: sale.tickets };
    const entry = await admit(services, departure, sale, async (): Promise<Entry> => {
      if (!written) await services.bookings.putDetails([details]);
      written = details;
      const standing =
        holdSeconds === undefined
          ? { state: 'confirmed' as const, revenueMinor: totalOf(details.tickets ?? []) }
          : { state: 'held' as const, revenueMinor: 0, holdUntil: details.createdAt + holdSeconds * 1000 };
      return entryFor(departure, sale, { nonce, attempt, ...standing });
    });
    if (entry === 'again') return once(losses);
    return entry && { booking: showBooking(soldAlone(departure, entry, details, now), trip), created: true };
  };

  const found = await whenDecided(services, () => services.contention.settle(request.departure, once));
  const booking = typeof found.booking === 'string' ? await getBooking(services, found.booking) : found.booking;
  if (found.created) services.log.info('booked', { booking: booking.id, status: booking.status });
  return { booking, created: found.created };
}

export async function bookByQuote(
  services: Services,
  { quote, ...rest }: { readonly quote: string } & Pick<BookingRequest, 'holdSeconds' | 'reference' | 'actor'>,
): Promise<Booked> {
  const terms = await readQuote(quote, services.secrets);
  const { departure, nonce } = terms;
  return counted(services, book(services, { ...rest, departure, nonce }, judgeQuote(services, terms)));
}

export function bookByOperator(
  services: Services,
  departure: string,
  {
    key,
    reference,
    actor,
    ...sale
  }: { readonly key: string } & OperatorSale & Pick<BookingRequest, 'reference' | 'actor'>,
): Promise<Booked> {
  // Whoever guesses the key knows the nonce, so the id has a secret as well.
  const request = { departure, nonce: nonceOfKey(key), secret: randomNonce(services), reference, actor };
  return counted(services, book(services, request, judgeOperatorSale(services, sale)));
}
