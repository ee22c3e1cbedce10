// A ledger entry with what is kept elsewhere: the form in which a booking is read, alone or as part of an order.
import { idSchema } from '../../common/id.ts';
import { type DeparturePlan, stopsOf } from '../departures/departure.ts';
import { NONCE_LENGTH } from '../nonce.ts';
import { asOf, type Order, rideOf } from '../orders/order.ts';
import { ADULT } from '../quotes/party.ts';
import type { BookingDetails, SalesStores } from '../stores.ts';
import { type Entry, isLapsed, wasConfirmed } from './ledger.ts';
import type { EntryKey, Ride, Standing, Ticket } from './ticket.ts';

export interface Sold extends Standing {
  readonly ride: Ride;
  readonly reference?: string;
  /** None for a booking that stands alone. */
  readonly order?: Order;
}

const BOOKING_ID = new RegExp(`^(.+)\\.([\\w-]{${NONCE_LENGTH}})(?:[\\w-]{${NONCE_LENGTH}})?$`);

export function bookingId({ departure, nonce, secret = '' }: Omit<EntryKey, 'attempt'> & { secret?: string }): string {
  return `${departure}.${nonce}${secret}`;
}

/** Where the booking was first made. Its secret, if it needs one, is still to be checked. */
export function parseBookingId(id: string): { departure: string; nonce: string } | undefined {
  const [, departure, nonce] = BOOKING_ID.exec(id) ?? [];
  return idSchema.safeParse(departure).success ? { departure, nonce } : undefined;
}

export const keyOf = ({ id }: DeparturePlan, { nonce, attempt }: Entry): EntryKey => ({
  departure: id,
  nonce,
  attempt,
});

/** Format 1 knew only adults, and refunded everything. */
function ticketsOfFormat1({ state, seats, priceMinor }: Entry): Ticket[] {
  const ticket = { number: 1, type: ADULT, seats, priceMinor };
  if (state !== 'cancelled' && state !== 'abandoned') return [ticket];
  return [{ ...ticket, ending: { how: 'cancelled', refundMinor: state === 'cancelled' ? priceMinor : undefined } }];
}

export function soldAlone(departure: DeparturePlan, entry: Entry, details: BookingDetails, now: number): Sold {
  const { createdAt, reference, actor, tickets = ticketsOfFormat1(entry) } = details;
  const { priceMinor, holdUntil, stops = stopsOf(departure, entry) } = entry;
  const hasExpired = entry.state === 'expired' || isLapsed(entry, now);
  return {
    ride: { ...keyOf(departure, entry), ...stops, booking: bookingId(details), priceMinor, createdAt, actor, tickets },
    state: hasExpired ? 'expired' : wasConfirmed(entry) ? 'confirmed' : 'held',
    holdUntil,
    reference,
  };
}

export function soldIn(order: Order, ride: Ride): Sold {
  const { state, holdUntil, reference } = order;
  return { ride, state, holdUntil, reference, order: order.implicit ? undefined : order };
}

/** Undefined for an entry that its order has not taken on, so far or at all. */
export async function soldOn(
  { bookings, orders }: Pick<SalesStores, 'bookings' | 'orders'>,
  departure: DeparturePlan,
  entries: readonly Entry[],
  now: number,
): Promise<(Sold | undefined)[]> {
  const details = await bookings.details(entries.map((entry) => keyOf(departure, entry)));
  const ids = [...new Set(details.flatMap(({ order }) => order ?? []))];
  const found = new Map((await orders.getAll(ids)).map((order, i) => [ids[i], order]));
  return details.map((own, i) => {
    if (own.order === undefined) return soldAlone(departure, entries[i], own, now);
    const order = found.get(own.order);
    const ride = order && rideOf(order, own);
    return ride && soldIn(asOf(order, now), ride);
  });
}
