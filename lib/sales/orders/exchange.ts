import { isDeepStrictEqual } from 'node:util';
import { changeOf } from '../../common/event.ts';
import { show } from '../../common/input-error.ts';
import { type Money, money } from '../../common/money.ts';
import { Refusal } from '../../common/refusal.ts';
import { ended } from '../bookings/refund.ts';
import { liveTickets, type Ride, totalOf } from '../bookings/ticket.ts';
import type { Stops } from '../departures/departure.ts';
import type { Services } from '../services.ts';
import { endTickets, eventOf } from './lifecycle.ts';
import { type Exchange, hasRoomToGrow, liveRides, type Order } from './order.ts';
import { quotedRides, readQuotes } from './quoted-rides.ts';
import { findOrder, ticketNumbers } from './requests.ts';
import { amend, type Proposal, whenDecided } from './round.ts';
import { erasureTime, type ShownOrder, showOrder, ticketId, tripsAmong, tripsOf } from './view.ts';

interface ExchangeRequest {
  readonly tickets: readonly string[];
  readonly quotes: readonly string[];
  readonly actor: string;
}

/** A ticket that has been travelled on would otherwise pay for another ride. */
async function checkExchangeable(services: Services, order: Order, numbers: readonly number[]): Promise<void> {
  if (order.state === 'expired')
    throw new Refusal('hold-expired', `the hold of order ${show(order.id)} has ended; quote again`);
  const live = liveRides(order).flatMap((ride) => liveTickets(ride).map(({ number }) => ({ ride, number })));
  const rides = numbers.map((number) => {
    const ride = live.find((each) => each.number === number)?.ride;
    if (!ride)
      throw new Refusal('booking-cancelled', `ticket ${ticketId(order, { number })} was cancelled or exchanged`);
    return ride;
  });
  const tripFor = await tripsOf(services, rides);
  for (const [i, ride] of rides.entries()) {
    const trip = tripFor(ride);
    if (trip.boardsAt(trip.spanOf(ride)) > services.now() || trip.departure.cancellation) continue;
    throw new Refusal(
      'departed',
      `the ride of ticket ${ticketId(order, { number: numbers[i] })} has left ${show(ride.from)}`,
    );
  }
}

/** A new ticket stands for the old ones between the same stops or, if there are none, for all. */
function mostShareOn({ from, to }: Stops, old: readonly { ride: Ride; share: number }[]): number {
  const alike = old.filter(({ ride }) => ride.from === from && ride.to === to);
  return Math.min(...(alike.length > 0 ? alike : old).map(({ share }) => share));
}

/** Ends the tickets and books the quotes, all or nothing. The same request again gives the same balance. */
export async function exchangeTickets(
  services: Services,
  id: string,
  { actor, ...request }: ExchangeRequest,
): Promise<ShownOrder & { balance: Money }> {
  const numbers = ticketNumbers(await findOrder(services, id), request.tickets);
  const quotes = await readQuotes(services, request.quotes, { isExchange: true });
  const nonces = quotes.map(({ nonce }) => nonce).sort();
  const madeIn = ({ exchanges }: Order): Exchange | undefined =>
    exchanges.find((made) => isDeepStrictEqual([made.tickets, made.nonces], [numbers, nonces]));

  async function propose(order: Order): Promise<Proposal | undefined> {
    if (madeIn(order)) return undefined;
    await checkExchangeable(services, order, numbers);
    const at = services.now();
    const shares: { ride: Ride; share: number }[] = [];
    const old = await endTickets(
      services,
      order,
      ({ number }) => numbers.includes(number),
      (ticket, share, ride) => {
        shares.push({ ride, share });
        return ended(ticket, order, 1, { how: 'exchanged', at, actor });
      },
    );
    const { rides, steps, trips } = await quotedRides(services, order, quotes, {
      actor,
      mostShareOn: (stops) => mostShareOn(stops, shares),
    });
    const tickets = rides.flatMap((ride) => ride.tickets);
    const balanceMinor = totalOf(tickets) - totalOf(old.tickets);
    const next = {
      ...old.next,
      rides: [...old.next.rides, ...rides],
      exchanges: [...order.exchanges, { tickets: numbers, nonces, balanceMinor }],
      eraseAt: order.eraseAt && Math.max(order.eraseAt, erasureTime(rides, tripsAmong(trips))),
    };
    if (!hasRoomToGrow(next))
      throw new Refusal('booking-limit', `order ${show(id)} has too many tickets for another exchange`);
    const [before, after] = [old.tickets, tickets].map((side) => ({
      tickets: side.map((ticket) => ticketId(order, ticket)),
    }));
    const change = changeOf(before, { ...after, balance: money(balanceMinor, order.currency) });
    return { next, steps, event: eventOf(order, 'exchanged', { at, actor, change }) };
  }

  const order = await whenDecided(services, () => amend(services, id, propose));
  return { ...(await showOrder(services, order)), balance: money(madeIn(order)?.balanceMinor ?? 0, order.currency) };
}
