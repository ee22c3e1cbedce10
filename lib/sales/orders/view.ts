// An order as the API shows it.
import { type Money, money } from '../../common/money.ts';
import { DAY_MS, isoOf } from '../../common/time.ts';
import { type Booking, type ShownEnding, showEnding } from '../bookings/booking.ts';
import { type RefundShare, refundFor, refundShares } from '../bookings/refund.ts';
import { type Ride, refundOf, revenueOf, type Status, statusOf, type Ticket, totalOf } from '../bookings/ticket.ts';
import type { Stops } from '../departures/departure.ts';
import { noSuchDeparture } from '../departures/find.ts';
import { type ShownTimes, type Trip, tripOf } from '../departures/trip.ts';
import { SALES_LIMITS } from '../limits.ts';
import type { Services } from '../services.ts';
import { codeOf, liveRides, type Order } from './order.ts';

export interface ShownTicket extends Stops, ShownTimes, ShownEnding {
  readonly id: string;
  readonly booking: string;
  readonly departure: string;
  readonly type: string;
  readonly price: Money;
  readonly status: Status;
  /** What cancelling it now would give back, if it is confirmed. */
  readonly refundable?: Money;
}

export interface ShownOrder
  extends Pick<Order, 'id' | 'reference' | 'name' | 'contact'>,
    Pick<Booking, 'status' | 'createdAt' | 'holdUntil'> {
  readonly code: string;
  readonly total: Money;
  readonly refunded: Money;
  readonly net: Money;
  readonly tickets: ShownTicket[];
}

export type Trips = (ride: Pick<Ride, 'departure'>) => Trip;

export const ticketId = ({ id }: Pick<Order, 'id'>, { number }: Pick<Ticket, 'number'>): string =>
  `${codeOf(id)}-${number}`;

export function tripsAmong(trips: readonly Trip[]): Trips {
  return ({ departure }) => {
    const trip = trips.find((each) => each.departure.id === departure);
    if (!trip) throw noSuchDeparture(departure);
    return trip;
  };
}

/** The departures of these rides as they are now. One that was booked is never deleted. */
export async function tripsOf(services: Services, rides: readonly Ride[], known: readonly Trip[] = []): Promise<Trips> {
  const ids = new Set(rides.map(({ departure }) => departure));
  for (const { departure } of known) ids.delete(departure.id);
  const departures = (await services.departures.getAll([...ids])).filter((departure) => departure !== undefined);
  return tripsAmong([...known, ...(await Promise.all(departures.map((departure) => tripOf(services, departure))))]);
}

export function erasureTime(rides: readonly Ride[], tripFor: Trips): number {
  const arrivals = rides.map((ride) => tripFor(ride).arrivesAt(tripFor(ride).spanOf(ride)));
  return Math.max(...arrivals) + SALES_LIMITS.contactDays * DAY_MS;
}

function shown(order: Order, tripFor: Trips, shareOf: RefundShare): ShownOrder {
  const { id, currency, createdAt, holdUntil, reference, name, contact } = order;
  const all = order.rides.flatMap((ride) => ride.tickets.map((ticket) => ({ ride, ticket })));
  const listed = all
    .filter(({ ticket }) => ticket.ending?.how !== 'moved')
    .sort((a, b) => a.ticket.number - b.ticket.number);
  const kept = listed.map(({ ticket }) => ticket).filter(({ ending }) => ending?.how !== 'exchanged');
  const refundable = (ride: Ride, ticket: Ticket): Money | undefined => {
    const owed = ticket.ending ? undefined : refundFor(ticket, order, shareOf(tripFor(ride), ride, ticket));
    return owed === undefined ? undefined : money(owed, currency);
  };
  return {
    id,
    code: codeOf(id),
    status: liveRides(order).length > 0 ? order.state : 'cancelled',
    total: money(totalOf(kept), currency),
    refunded: money(refundOf(kept), currency),
    net: money(revenueOf(kept, { state: order.state === 'expired' ? 'expired' : 'confirmed' }), currency),
    createdAt: isoOf(createdAt),
    holdUntil: holdUntil === undefined ? undefined : isoOf(holdUntil),
    ...{ reference, name, contact },
    tickets: listed.map(({ ride, ticket }) => ({
      id: ticketId(order, ticket),
      ...{ booking: ride.booking, departure: ride.departure, from: ride.from, to: ride.to },
      ...tripFor(ride).show(ride),
      type: ticket.type,
      price: money(ticket.priceMinor, currency),
      status: statusOf(ticket, order),
      refundable: refundable(ride, ticket),
      ...showEnding([ticket], currency),
    })),
  };
}

/** `known` saves reading those departures again. */
export async function showOrders(
  services: Services,
  orders: readonly Order[],
  known?: readonly Trip[],
): Promise<ShownOrder[]> {
  const [tripFor, shareOf] = await Promise.all([
    tripsOf(
      services,
      orders.flatMap(({ rides }) => rides),
      known,
    ),
    refundShares(services),
  ]);
  return orders.map((order) => shown(order, tripFor, shareOf));
}

export async function showOrder(services: Services, order: Order, known?: readonly Trip[]): Promise<ShownOrder> {
  return (await showOrders(services, [order], known))[0];
}
