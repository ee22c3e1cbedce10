import { counted } from '../bookings/book.ts';
import type { Trip } from '../departures/trip.ts';
import type { Services } from '../services.ts';
import { type Order, orderId } from './order.ts';
import { quotedRides, readQuotes } from './quoted-rides.ts';
import { amend, whenDecided } from './round.ts';
import { erasureTime, type ShownOrder, showOrder, tripsAmong } from './view.ts';

interface OrderRequest extends Pick<Order, 'reference' | 'name' | 'contact'> {
  readonly quotes: readonly string[];
  readonly holdSeconds?: number;
  readonly actor: string;
}

interface Placed {
  readonly order: ShownOrder;
  /** False for a repeat. */
  readonly created: boolean;
}

async function place(
  services: Services,
  { quotes: tokens, holdSeconds, actor, ...labels }: OrderRequest,
): Promise<Placed> {
  const quotes = await readQuotes(services, tokens);
  const id = orderId(quotes.map(({ nonce }) => nonce));
  const attempts = new Set<string>();
  let known: Trip[] = [];

  const propose = async (stored: Order) => {
    if (stored.rides.length > 0) return undefined;
    const createdAt = services.now();
    const draft = { ...stored, ...labels, createdAt };
    const { rides, steps, trips } = await quotedRides(services, draft, quotes, { actor });
    attempts.add(rides[0].attempt);
    known = trips;
    const next: Order = {
      ...draft,
      rides,
      currency: trips[0].departure.shape.currency,
      state: holdSeconds === undefined ? 'confirmed' : 'held',
      holdUntil: holdSeconds === undefined ? undefined : createdAt + holdSeconds * 1000,
      eraseAt: (labels.name ?? labels.contact) === undefined ? undefined : erasureTime(rides, tripsAmong(trips)),
    };
    return { next, steps };
  };

  const order = await whenDecided(services, () => amend(services, id, propose));
  // An order with one of these attempts is this request's own, even if the answer to its commit was lost.
  const created = attempts.has(order.rides[0].attempt);
  if (created) services.log.info('ordered', { order: id, status: order.state });
  return { order: await showOrder(services, order, known), created };
}

/** Books all of the quotes or none. The same quotes again give the same order. */
export function placeOrder(services: Services, request: OrderRequest): Promise<Placed> {
  return counted(services, place(services, request));
}
