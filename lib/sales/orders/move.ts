// A booking goes to another departure as a round of its order, at the price paid and with its id.
import { changeOf } from '../../common/event.ts';
import { InputError, show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import type { Judge } from '../bookings/admission.ts';
import type { Alone } from '../bookings/alone.ts';
import { ATTEMPT_LENGTH } from '../bookings/ledger.ts';
import { ended } from '../bookings/refund.ts';
import { judgeRoom } from '../bookings/room.ts';
import { soldAlone } from '../bookings/sold.ts';
import { type EntryKey, liveTickets, type Ride, seatsOf } from '../bookings/ticket.ts';
import { stopsOf } from '../departures/departure.ts';
import { getDeparture } from '../departures/find.ts';
import { spanAmong } from '../departures/trip.ts';
import { randomNonce } from '../nonce.ts';
import type { Services } from '../services.ts';
import { endTickets, eventOf } from './lifecycle.ts';
import { hasRoomToGrow, type Order, orderId, rideOf } from './order.ts';
import { amend, type Proposal } from './round.ts';
import { adding } from './steps.ts';

/** Gives a live booking that stands alone an order, which counts once the entry names it. False if it lost a race. */
export async function adopt(services: Services, { departure, entry, details }: Alone, now: number): Promise<boolean> {
  const attempt = randomNonce(services, ATTEMPT_LENGTH);
  const { ride, ...sold } = soldAlone(departure, entry, details, now);
  const id = orderId([departure.id, entry.nonce, attempt]);
  const { currency } = departure.shape;
  const order = { ...sold, id, version: 1, currency, createdAt: ride.createdAt, implicit: true, exchanges: [] };
  if (!(await services.orders.write({ ...order, rides: [{ ...ride, attempt }] }))) return false;
  await services.bookings.putDetails([{ ...details, attempt, order: id, tickets: undefined }]);
  return services.ledger.change(departure, [{ before: entry, after: { ...entry, attempt, orderVersion: 1 } }]);
}

function judgeMove(services: Services, ride: Ride, { currency }: Order): Judge {
  const tickets = liveTickets(ride);
  return async (target) => {
    const span = spanAmong(target.shape.stopIds, ride);
    if (!span || target.shape.currency !== currency)
      throw new Refusal('closed', `departure ${show(target.id)} doesn't sell this trip`);
    return {
      ...span,
      priceMinor: ride.priceMinor,
      tickets,
      alone: await judgeRoom(services, target, span, seatsOf(tickets)),
    };
  };
}

async function moving(
  services: Services,
  order: Order,
  key: EntryKey,
  to: string,
  actor: string,
): Promise<Proposal | undefined> {
  const ride = rideOf(order, key);
  if (!ride) return undefined;
  const at = services.now();
  const ending = { how: 'moved', at, actor, withDeparture: true } as const;
  const old = await endTickets(
    services,
    order,
    (_, each) => each === ride,
    (ticket) => ended(ticket, order, 1, ending),
  );
  if (old.tickets.length === 0) return undefined;

  const departure = await getDeparture(services, to);
  const { step, sale } = await adding(services, order, {
    departure,
    nonce: randomNonce(services),
    judge: judgeMove(services, ride, order),
  });
  const next = {
    ...old.next,
    rides: [...old.next.rides, { ...ride, ...step.key, ...stopsOf(departure, sale), tickets: sale.tickets }],
  };
  if (!hasRoomToGrow(next))
    throw new Refusal('booking-limit', `order ${show(order.id)} has too many tickets to be moved`);
  const change = changeOf({ departure: ride.departure }, { departure: to, booking: ride.booking });
  return { next, steps: [step], event: eventOf(order, 'moved', { at, actor, change }) };
}

/** Does nothing if the ride doesn't fit there, or has ended. */
export async function moveRide(
  services: Services,
  id: string,
  key: EntryKey,
  to: string,
  actor: string,
): Promise<void> {
  try {
    await amend(services, id, (order) => moving(services, order, key, to, actor));
  } catch (error) {
    const isMisfit =
      error instanceof Refusal && ['sold-out', 'closed', 'booking-limit', 'not-found'].includes(error.code);
    if (!isMisfit && !(error instanceof InputError)) throw error;
  }
}
