// Reading, confirming and cancelling. None of them needs the route or its table.
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import type { Departure } from '../departures/departure.ts';
import type { Services } from '../services.ts';
import { type Booking, bookingOf, parseBookingId } from './booking.ts';
import { findEntry } from './history.ts';
import { type Entry, type EntryState, isLapsed } from './ledger.ts';

/** Where a request takes an entry from each state. Any other state it leaves alone. */
type Moves = Partial<Record<EntryState, EntryState>>;

/**
 * The booking after its move, or undefined if the entry has changed since it was read. A lapsed hold is released
 * instead, so that no confirmation which is still on its way can overturn an answer of "expired".
 */
export async function moveBooking(
  services: Services,
  departure: Departure,
  before: Entry,
  moves: Moves = {},
): Promise<Booking | undefined> {
  const now = services.now();
  const details = await services.bookings.details(departure.id, before);
  const state = isLapsed(before, now) ? 'expired' : moves[before.state];
  if (!state) return bookingOf(departure, before, details, now);
  const after = { ...before, state, holdUntil: state === 'confirmed' ? undefined : before.holdUntil };
  const moved = await services.ledger.advance(departure.id, [{ before, after }]);
  return moved ? bookingOf(departure, after, details, now) : undefined;
}

async function settleBooking(services: Services, id: string, moves: Moves): Promise<Booking> {
  const notFound = (): Refusal => new Refusal('not-found', `there is no booking ${show(id)}`);
  const key = parseBookingId(id);
  if (!key) throw notFound();
  return services.contention.settle(key.departure, async () => {
    const departure = await services.departures.get(key.departure);
    const entry = departure && (await findEntry(services, departure, key.nonce));
    if (!departure || !entry) throw notFound();
    return moveBooking(services, departure, entry, moves);
  });
}

export function getBooking(services: Services, id: string): Promise<Booking> {
  return settleBooking(services, id, {});
}

export function cancelBooking(services: Services, id: string): Promise<Booking> {
  return settleBooking(services, id, { held: 'abandoned', confirmed: 'cancelled' });
}

export async function confirmBooking(services: Services, id: string): Promise<Booking> {
  const booking = await settleBooking(services, id, { held: 'confirmed' });
  if (booking.status === 'cancelled') throw new Refusal('booking-cancelled', `booking ${show(id)} was cancelled`);
  if (booking.status === 'expired') {
    throw new Refusal('hold-expired', `the hold of booking ${show(id)} ended at ${booking.holdUntil}; quote again`);
  }
  return booking;
}
