// Reading, confirming and cancelling by a booking's id, whether it stands alone or belongs to an order.
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import { tripOf } from '../departures/trip.ts';
import { cancelTickets, confirmHolds, currentOrder } from '../orders/lifecycle.ts';
import { currentRide, type Order } from '../orders/order.ts';
import type { Services } from '../services.ts';
import { type Alone, cancelAlone, confirmAlone, readAlone } from './alone.ts';
import { type Booking, bookingOf, showBooking } from './booking.ts';
import { findEntry } from './history.ts';
import { bookingId, keyOf, parseBookingId, type Sold, soldIn } from './sold.ts';
import { liveTickets, type Ride } from './ticket.ts';

interface Action {
  alone(booking: Alone): Promise<Sold | undefined>;
  inOrder(order: Order, ride: Ride): Promise<Order>;
}

async function act(services: Services, id: string, action: Action): Promise<Booking> {
  const notFound = (): Refusal => new Refusal('not-found', `there is no booking ${show(id)}`);
  const key = parseBookingId(id);
  if (!key) throw notFound();
  const found = await services.contention.settle<Booking | string>(key.departure, async () => {
    const departure = await services.departures.get(key.departure);
    const entry = departure && (await findEntry(services, departure, key.nonce));
    if (!departure || !entry) throw notFound();
    const [details] = await services.bookings.details([keyOf(departure, entry)]);
    if (bookingId(details) !== id) throw notFound();
    if (details.order !== undefined) return details.order;
    const trip = await tripOf(services, departure);
    const sold = await action.alone({ departure, entry, details });
    return sold && showBooking(sold, trip);
  });
  if (typeof found !== 'string') return found;

  const before = await currentOrder(services, found);
  const ride = before && currentRide(before, id);
  if (!ride) throw notFound();
  const order = await action.inOrder(before, ride);
  return bookingOf(services, soldIn(order, currentRide(order, id) ?? ride));
}

export function getBooking(services: Services, id: string): Promise<Booking> {
  return act(services, id, { alone: (booking) => readAlone(services, booking), inOrder: async (order) => order });
}

export function cancelBooking(services: Services, id: string, actor: string): Promise<Booking> {
  return act(services, id, {
    alone: (booking) => cancelAlone(services, booking, { actor }),
    inOrder: (order) => cancelTickets(services, order.id, (_, ride) => ride.booking === id, { actor }),
  });
}

/** A booking of an order is confirmed with the whole order. */
export async function confirmBooking(services: Services, id: string): Promise<Booking> {
  const booking = await act(services, id, {
    alone: (booking) => confirmAlone(services, booking),
    inOrder: async (order, ride) => (liveTickets(ride).length > 0 ? confirmHolds(services, order.id) : order),
  });
  checkConfirmed(`booking ${show(id)}`, booking);
  return booking;
}

export function checkConfirmed(what: string, { status, holdUntil }: Pick<Booking, 'status' | 'holdUntil'>): void {
  if (status === 'cancelled') throw new Refusal('booking-cancelled', `${what} was cancelled`);
  if (status === 'expired') throw new Refusal('hold-expired', `the hold of ${what} ended at ${holdUntil}; quote again`);
}
