import type { ShownOrder, ShownTicket } from '../../sales/orders/view.ts';
import { fetchDeparture } from '../departures/departure.ts';
import { remembered } from '../remembered.ts';
import type { Line } from '../routes/route.ts';

export const STATUSES = {
  confirmed: ['Confirmed', 'good'],
  held: ['Held', 'info'],
  cancelled: ['Cancelled', 'plain'],
  exchanged: ['Exchanged', 'plain'],
  moved: ['Moved', 'plain'],
  expired: ['Expired', 'plain'],
} as const;

export type Ticket = ShownTicket & { readonly line: Line };

export type Order = Omit<ShownOrder, 'tickets'> & { readonly tickets: readonly Ticket[] };

export const isLive = ({ status }: { status: string }): boolean => status === 'held' || status === 'confirmed';

const lineOfDeparture = remembered(async (id: string) => (await fetchDeparture(id)).line);

/** With the line of each ticket, which has the names of its stops and the zone of its times. */
export async function withLines(order: ShownOrder): Promise<Order> {
  const tickets = order.tickets.map(async (ticket) => ({ ...ticket, line: await lineOfDeparture(ticket.departure) }));
  return { ...order, tickets: await Promise.all(tickets) };
}
