// Reading, confirming and cancelling an order, and erasing whose it is.
import { changeOf, type NewEvent } from '../../common/event.ts';
import { money } from '../../common/money.ts';
import { Refusal } from '../../common/refusal.ts';
import type { Canceller } from '../bookings/alone.ts';
import { ended, refundShares } from '../bookings/refund.ts';
import { liveTickets, type Ride, refundOf, type Ticket } from '../bookings/ticket.ts';
import type { Services } from '../services.ts';
import { hasLapsed, liveRides, type Order } from './order.ts';
import { amend, type Proposal } from './round.ts';
import { keeping } from './steps.ts';
import { erasureTime, ticketId, tripsOf } from './view.ts';

export type Choice = (ticket: Ticket, ride: Ride) => boolean;

/** A hold that is over is ended first, so that no confirmation which is still on its way can overturn "expired". */
export async function currentOrder(services: Services, id: string): Promise<Order | undefined> {
  const order = await services.orders.get(id);
  return order && hasLapsed(order, services.now()) ? amend(services, id, () => undefined) : order;
}

/** All of its holds or none. */
export async function confirmHolds(services: Services, id: string): Promise<Order> {
  const isHeld = (order: Order): boolean => order.state === 'held' && liveRides(order).length > 0;
  try {
    return await amend(services, id, (order) => {
      if (!isHeld(order)) return undefined;
      const steps = liveRides(order).map((ride) => keeping(services, ride));
      return { next: { ...order, state: 'confirmed', holdUntil: undefined }, steps };
    });
  } catch (error) {
    if (!(error instanceof Refusal && error.code === 'hold-expired')) throw error;
    return amend(services, id, (order) => (isHeld(order) ? { next: { ...order, state: 'expired' } } : undefined));
  }
}

/** The order with the live tickets of this choice ended, and those tickets. `end` is told the share that each would get back. */
export async function endTickets(
  services: Services,
  order: Order,
  isChosen: Choice,
  end: (ticket: Ticket, share: number, ride: Ride) => Ticket,
): Promise<{ next: Order; tickets: Ticket[] }> {
  const chosenOn = (ride: Ride): Ticket[] => liveTickets(ride).filter((ticket) => isChosen(ticket, ride));
  const touched = order.state === 'expired' ? [] : order.rides.filter((ride) => chosenOn(ride).length > 0);
  const [tripFor, shareOf] = await Promise.all([tripsOf(services, touched), refundShares(services)]);
  const endings = new Map<Ticket, Ticket>();
  for (const ride of touched) {
    for (const ticket of chosenOn(ride)) endings.set(ticket, end(ticket, shareOf(tripFor(ride), ride, ticket), ride));
  }
  const rides = order.rides.map((ride) => ({
    ...ride,
    tickets: ride.tickets.map((ticket) => endings.get(ticket) ?? ticket),
  }));
  return { next: { ...order, rides }, tickets: [...endings.values()] };
}

/** An order that is never shown has its booking as the subject. */
export function eventOf(order: Order, what: string, facts: Pick<NewEvent, 'at' | 'actor' | 'change'>): NewEvent {
  const [kind, id] = order.implicit ? ['booking', order.rides[0].booking] : ['order', order.id];
  return { ...facts, type: `${kind}.${what}`, subject: `${kind}s/${id}` };
}

export async function cancelling(
  services: Services,
  order: Order,
  isChosen: Choice,
  canceller: Canceller,
): Promise<Proposal | undefined> {
  const at = services.now();
  const ending = { how: 'cancelled', at, ...canceller } as const;
  const { next, tickets } = await endTickets(services, order, isChosen, (ticket, share) =>
    ended(ticket, order, share, ending),
  );
  if (tickets.length === 0) return undefined;
  const ids = order.implicit ? undefined : tickets.map((ticket) => ticketId(order, ticket));
  const after = { status: 'cancelled', tickets: ids, refund: money(refundOf(tickets), order.currency) };
  const change = changeOf({ status: order.state }, after);
  return { next, event: eventOf(order, 'cancelled', { at, actor: canceller.actor, change }) };
}

export function cancelTickets(services: Services, id: string, isChosen: Choice, canceller: Canceller): Promise<Order> {
  return amend(services, id, (order) => cancelling(services, order, isChosen, canceller));
}

const erased = (order: Order): Order => ({ ...order, name: undefined, contact: undefined, eraseAt: undefined });

export function eraseContact(services: Services, id: string): Promise<Order> {
  return amend(services, id, (order) => (order.eraseAt === undefined ? undefined : { next: erased(order) }));
}

/** What the sweep does for an order that is due: it settles a round that was cut off, or erases whose the order was. */
export async function sweepOrder(services: Services, id: string): Promise<void> {
  const stored = await services.orders.get(id);
  if (!stored || (stored.round?.deadline ?? stored.eraseAt ?? Number.POSITIVE_INFINITY) > services.now()) return;
  await amend(services, id, async (order) => {
    if (order.eraseAt === undefined || order.eraseAt > services.now()) return undefined;
    const eraseAt = erasureTime(order.rides, await tripsOf(services, order.rides));
    return { next: eraseAt > services.now() ? { ...order, eraseAt } : erased(order) };
  });
}
