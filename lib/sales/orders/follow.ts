// The last step of a round: each ledger is brought to what the order says.
import { type Entry, isLive } from '../bookings/ledger.ts';
import { type EntryKey, liveTickets, type Ride, revenueOf, seatsOf, wasPaidFor } from '../bookings/ticket.ts';
import type { Departure } from '../departures/departure.ts';
import type { Services } from '../services.ts';
import { type Order, rideOf } from './order.ts';

/** An entry as a request has just written it, which saves that request a read. */
export interface Written {
  readonly departure: Departure;
  readonly entry: Entry;
}

/** In absolute counts, so that two requests can't apply one cancellation twice. */
function following(order: Order, ride: Ride, entry: Entry): Entry {
  const seats = seatsOf(liveTickets(ride));
  const wasPaid = ride.tickets.some((ticket) => wasPaidFor(ticket, order));
  return {
    ...entry,
    state: seats > 0 ? order.state : wasPaid ? 'cancelled' : 'abandoned',
    seats: seats || entry.seats,
    holdUntil: order.holdUntil,
    revenueMinor: revenueOf(ride.tickets, order),
    orderVersion: order.version,
  };
}

/** Takes out the entry of an attempt that failed. The watermark goes up first, in case that entry is still on its way. */
async function undo(services: Services, { departure: id, nonce, attempt }: EntryKey): Promise<void> {
  const { departures, ledger, contention } = services;
  await contention.settle(id, async () => {
    const departure = await departures.get(id);
    return !departure || (await ledger.prune(departure, [])) || undefined;
  });
  await contention.settle(id, async () => {
    const departure = await departures.get(id);
    const before = departure?.ledger.entries.get(nonce);
    return !departure || before?.attempt !== attempt || (await ledger.change(departure, [{ before }])) || undefined;
  });
}

/** The order must have no undecided round. It may be out of date: an entry that follows a later version is left alone. */
export async function follow(services: Services, order: Order, key: EntryKey, written?: Written): Promise<void> {
  const ride = rideOf(order, key);
  if (!ride) return undo(services, key);
  await services.contention.settle(key.departure, async (losses) => {
    const known = losses === 0 ? written : undefined;
    const departure = known?.departure ?? (await services.departures.get(key.departure));
    const before = known?.entry ?? departure?.ledger.entries.get(key.nonce);
    const isBehind = before && isLive(before) && (before.orderVersion ?? 0) < order.version;
    if (!departure || !isBehind) return true;
    return (await services.ledger.change(departure, [{ before, after: following(order, ride, before) }])) || undefined;
  });
}
