// Confirming and cancelling a booking that stands alone. Each is one write, which gives undefined if it lost a race.
import { changeOf, type NewEvent } from '../../common/event.ts';
import { money } from '../../common/money.ts';
import type { Departure } from '../departures/departure.ts';
import { tripOf } from '../departures/trip.ts';
import { randomNonce } from '../nonce.ts';
import type { Services } from '../services.ts';
import type { BookingDetails } from '../stores.ts';
import { ATTEMPT_LENGTH, type Entry, isLapsed, isLive } from './ledger.ts';
import { ended, refundShares } from './refund.ts';
import { type Sold, soldAlone } from './sold.ts';
import { refundOf, revenueOf, totalOf } from './ticket.ts';

export interface Alone {
  readonly departure: Departure;
  readonly entry: Entry;
  readonly details: BookingDetails;
}

/** Who cancels, and whether that is because the departure is cancelled. */
export interface Canceller {
  readonly actor: string;
  readonly withDeparture?: boolean;
}

async function advance(
  services: Services,
  { departure, entry, details }: Alone,
  after: Entry,
  event?: NewEvent,
): Promise<Sold | undefined> {
  const isDone = await services.ledger.change(departure, [{ before: entry, after }], { event });
  return isDone ? soldAlone(departure, after, details, services.now()) : undefined;
}

/** A lapsed hold is released, so that no confirmation which is still on its way can overturn an answer of "expired". */
export async function readAlone(
  services: Services,
  booking: Alone,
  now: number = services.now(),
): Promise<Sold | undefined> {
  const { departure, entry, details } = booking;
  return isLapsed(entry, now)
    ? advance(services, booking, { ...entry, state: 'expired' })
    : soldAlone(departure, entry, details, now);
}

export function confirmAlone(services: Services, booking: Alone): Promise<Sold | undefined> {
  const { departure, entry, details } = booking;
  const now = services.now();
  if (entry.state !== 'held' || isLapsed(entry, now)) return readAlone(services, booking, now);
  const revenueMinor = totalOf(soldAlone(departure, entry, details, now).ride.tickets);
  return advance(services, booking, { ...entry, state: 'confirmed', holdUntil: undefined, revenueMinor });
}

/** Who cancelled and what is owed go into new details, which count once the entry names them. */
export async function cancelAlone(services: Services, booking: Alone, canceller: Canceller): Promise<Sold | undefined> {
  const { departure, entry } = booking;
  const at = services.now();
  if (!isLive(entry) || isLapsed(entry, at)) return readAlone(services, booking, at);
  const sold = soldAlone(departure, entry, booking.details, at);
  const [shareOf, trip] = await Promise.all([refundShares(services), tripOf(services, departure)]);
  const tickets = sold.ride.tickets.map((ticket) =>
    ended(ticket, sold, shareOf(trip, sold.ride, ticket), { how: 'cancelled', at, ...canceller }),
  );
  const attempt = randomNonce(services, ATTEMPT_LENGTH);
  const details = { ...booking.details, attempt, tickets };
  await services.bookings.putDetails([details]);

  const state = sold.state === 'confirmed' ? 'cancelled' : 'abandoned';
  const refund = money(refundOf(tickets), departure.shape.currency);
  const event = {
    ...{ at, type: 'booking.cancelled', actor: canceller.actor, subject: `bookings/${sold.ride.booking}` },
    change: changeOf({ status: sold.state }, { status: 'cancelled', refund }),
  };
  return advance(
    services,
    { ...booking, details },
    { ...entry, attempt, state, revenueMinor: revenueOf(tickets, sold) },
    event,
  );
}
