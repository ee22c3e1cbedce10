// The one way that seats are sold: the booking's details first, then one conditional write on its departure.

import type { Try } from '../../common/contention.ts';
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import type { Span } from '../../route/market.ts';
import { capacityOf, type Departure, stopsOf } from '../departures/departure.ts';
import { getDeparture } from '../departures/find.ts';
import { SALES_LIMITS } from '../limits.ts';
import { randomNonce } from '../nonce.ts';
import type { Services } from '../services.ts';
import type { BookingDetails } from '../stores.ts';
import { type Booking, bookingOf } from './booking.ts';
import { findEntry } from './history.ts';
import { ATTEMPT_LENGTH, type Entry, entriesWhere, isLive, lapsedHolds, loadsAt } from './ledger.ts';
import { moveBooking } from './lifecycle.ts';
import { hasSeats } from './room.ts';
import { holdsOver, prune, release, tidy } from './upkeep.ts';

export interface Sale extends Span {
  readonly seats: number;
  readonly priceMinor: number;
  /** It was judged on the whole state, not only on its own legs, so no other sale may come between. */
  readonly alone: boolean;
}

interface BookingRequest {
  readonly departure: string;
  readonly nonce: string;
  readonly holdSeconds?: number;
  readonly reference?: string;
  /** Applies the rules of this kind of booking, and throws their refusals. It is never asked about a repeat. */
  judge(departure: Departure, now: number): Promise<Sale>;
}

export interface Booked {
  readonly booking: Booking;
  /** False for a repeat. */
  readonly created: boolean;
}

export function soldOut(departure: Departure, sale: Span & { seats: number }): Refusal {
  const { from, to } = stopsOf(departure, sale);
  return new Refusal('sold-out', `there is no room for ${sale.seats} more from ${show(from)} to ${show(to)}`);
}

/** The lapsed holds that must be released before the stored ledger admits the sale. Refuses if that won't do. */
function holdsInTheWay(departure: Departure, sale: Sale, now: number): Entry[] {
  const { ledger } = departure;
  if (!hasSeats(departure, loadsAt(ledger, now), sale, sale.seats)) throw soldOut(departure, sale);
  const lapsed = lapsedHolds(ledger, now);
  const isFull = entriesWhere(ledger, isLive).length >= SALES_LIMITS.liveBookings;
  if (isFull && lapsed.length === 0) {
    const limit = SALES_LIMITS.liveBookings.toLocaleString('en');
    throw new Refusal(
      'booking-limit',
      `departure ${show(departure.id)} has reached its limit of ${limit} live bookings`,
    );
  }
  return isFull || sale.alone ? lapsed : holdsOver(ledger, now, sale, capacityOf(departure) - sale.seats);
}

export async function book(services: Services, request: BookingRequest): Promise<Booked> {
  const { departure: id, nonce, holdSeconds, reference } = request;
  const attempt = randomNonce(services, ATTEMPT_LENGTH);
  let details: BookingDetails | undefined;

  const once: Try<Booked> = async () => {
    const departure = await getDeparture(services, id);
    const known = await findEntry(services, departure, nonce);
    if (known) {
      const booking = await moveBooking(services, departure, known);
      // An entry with this attempt is this request's own write, applied although its answer was lost.
      return booking && { booking, created: known.attempt === attempt };
    }

    const now = services.now();
    const { alone, ...sale } = await request.judge(departure, now);
    const inTheWay = holdsInTheWay(departure, { ...sale, alone }, now);
    if (inTheWay.length > 0) return (await release(services, id, inTheWay)) ? once() : undefined;
    if (departure.ledger.entries.size >= SALES_LIMITS.ledgerEntries) {
      return (await prune(services, departure)) ? once() : undefined;
    }

    if (!details) {
      details = { nonce, attempt, createdAt: now, reference };
      await services.bookings.putDetails(id, details);
    }
    const holdUntil = holdSeconds === undefined ? undefined : details.createdAt + holdSeconds * 1000;
    const state = holdUntil === undefined ? 'confirmed' : 'held';
    const entry: Entry = { ...sale, nonce, attempt, state, holdUntil, order: departure.ledger.version + 1 };
    if (!(await services.ledger.add(departure, entry, { alone }))) return undefined;
    await tidy(services, departure, now);
    return { booking: bookingOf(departure, entry, details, now), created: true };
  };

  try {
    const booked = await services.contention.settle(id, once);
    if (booked.created) {
      services.metrics.count('bookings');
      services.log.info('booked', { booking: booked.booking.id, status: booked.booking.status });
    }
    return booked;
  } catch (error) {
    if (error instanceof Refusal) services.metrics.count('refusals');
    throw error;
  }
}
