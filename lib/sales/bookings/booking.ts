// A booking as the API shows it.
import { type Money, money } from '../../common/money.ts';
import { isoOf } from '../../common/time.ts';
import { getDeparture } from '../departures/find.ts';
import { type ShownTimes, type Trip, tripOf } from '../departures/trip.ts';
import { codeOf, type Order } from '../orders/order.ts';
import type { Services } from '../services.ts';
import type { Sold } from './sold.ts';
import { liveTickets, refundOf, seatsOf, type Ticket, totalOf } from './ticket.ts';

export interface ShownEnding {
  /** What is owed. None if nothing was ever confirmed. */
  readonly refund?: Money;
  readonly endedAt?: string;
  readonly endedBy?: string;
}

export interface Booking extends ShownTimes, ShownEnding {
  readonly id: string;
  readonly order?: string;
  readonly departure: string;
  readonly from: string;
  readonly to: string;
  readonly seats: number;
  readonly passengers: Record<string, number>;
  readonly price: Money;
  readonly fares: Record<string, Money>;
  readonly total: Money;
  readonly status: 'held' | 'confirmed' | 'cancelled' | 'expired';
  readonly createdAt: string;
  readonly holdUntil?: string;
  readonly reference?: string;
}

/** Whose booking it is. */
export interface Holder extends Pick<Order, 'reference' | 'name' | 'contact'> {
  readonly booking: string;
  readonly order?: string;
  readonly code?: string;
}

export function holderOf({ ride, order, reference }: Sold): Holder {
  return {
    booking: ride.booking,
    order: order?.id,
    code: order && codeOf(order.id),
    reference,
    name: order?.name,
    contact: order?.contact,
  };
}

/** The sum of their refunds, and the last of their endings if none of them is live. */
export function showEnding(tickets: readonly Ticket[], currency: string): ShownEnding {
  const refunded = tickets.filter(({ ending }) => ending?.how === 'cancelled' && ending.refundMinor !== undefined);
  const endings = tickets.flatMap(({ ending }) => ending ?? []).sort((a, b) => (a.at ?? 0) - (b.at ?? 0));
  const last = endings.length === tickets.length ? endings.at(-1) : undefined;
  return {
    refund: refunded.length > 0 ? money(refundOf(refunded), currency) : undefined,
    endedAt: last?.at === undefined ? undefined : isoOf(last.at),
    endedBy: last?.actor,
  };
}

/** While some of its tickets are live, it counts only those. */
export function showBooking({ ride, state, holdUntil, reference, order }: Sold, trip: Trip): Booking {
  const { currency } = trip.departure.shape;
  const live = liveTickets(ride);
  const tickets = live.length > 0 ? live : ride.tickets;
  const seatsOfType = (type: string): number => seatsOf(tickets.filter((ticket) => ticket.type === type));
  return {
    id: ride.booking,
    order: order?.id,
    departure: ride.departure,
    from: ride.from,
    to: ride.to,
    ...trip.show(ride),
    seats: seatsOf(tickets),
    passengers: Object.fromEntries(
      [...new Set(tickets.map(({ type }) => type))].map((type) => [type, seatsOfType(type)]),
    ),
    price: money(ride.priceMinor, currency),
    fares: Object.fromEntries(tickets.map(({ type, priceMinor }) => [type, money(priceMinor, currency)])),
    total: money(totalOf(tickets), currency),
    status: live.length > 0 ? state : 'cancelled',
    ...showEnding(ride.tickets, currency),
    createdAt: isoOf(ride.createdAt),
    holdUntil: holdUntil === undefined ? undefined : isoOf(holdUntil),
    reference,
  };
}

export async function bookingOf(services: Services, sold: Sold): Promise<Booking> {
  return showBooking(sold, await tripOf(services, await getDeparture(services, sold.ride.departure)));
}
