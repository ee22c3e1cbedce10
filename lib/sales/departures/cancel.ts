// One write cancels a departure, and stops its sales. Its bookings are then moved or refunded one by one, oldest first,
// by the request, by its repeats or by the sweep.

import { InputError, show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import { type Deadline, deadlineIn } from '../../common/time.ts';
import { cancelAlone } from '../bookings/alone.ts';
import { type Holder, holderOf, type ShownEnding, showEnding } from '../bookings/booking.ts';
import { allEntries } from '../bookings/history.ts';
import { bySale, entriesWhere, isLapsed, isLive } from '../bookings/ledger.ts';
import { keyOf, type Sold, soldOn } from '../bookings/sold.ts';
import { seatsOf, type Ticket, wasMoved } from '../bookings/ticket.ts';
import { randomNonce } from '../nonce.ts';
import { cancelTickets } from '../orders/lifecycle.ts';
import { adopt, moveRide } from '../orders/move.ts';
import { requireDecided, whenDecided } from '../orders/round.ts';
import type { Services } from '../services.ts';
import type { Cancellation, Departure, Stops } from './departure.ts';
import { departureEvent } from './edit.ts';
import { getDeparture } from './find.ts';
import { revised } from './plan.ts';
import { tripOf } from './trip.ts';

/** API Gateway gives up after 29 s. */
const REQUEST_MS = 20_000;

/** Whom to tell. */
export interface Affected extends Holder, Stops, Pick<ShownEnding, 'refund'> {
  readonly seats: number;
}

const endedWithDeparture = ({ ride }: Sold): Ticket[] => ride.tickets.filter(({ ending }) => ending?.withDeparture);

function affected(sold: Sold, currency: string): Affected {
  const [{ from, to }, tickets] = [sold.ride, endedWithDeparture(sold)];
  return { ...holderOf(sold), from, to, seats: seatsOf(tickets), refund: showEnding(tickets, currency).refund };
}

async function checkTarget(services: Services, departure: Departure, moveTo: string): Promise<void> {
  const refuse = (message: string): InputError => new InputError([{ path: 'moveTo', message }]);
  if (moveTo === departure.id) throw refuse('is the departure that is being cancelled; name another');
  const target = await getDeparture(services, moveTo);
  const { shape, cancellation } = target;
  if (cancellation) throw new Refusal('closed', `departure ${show(moveTo)} is cancelled too`);
  if (shape.currency !== departure.shape.currency)
    throw refuse(`is sold in ${shape.currency}, not in ${departure.shape.currency}`);
  const [isGone, isTargetGone] = await Promise.all(
    [departure, target].map(async (each) => (await tripOf(services, each)).hasLeft(services.now())),
  );
  if (isTargetGone && !isGone)
    throw new Refusal('departed', `departure ${show(moveTo)} has left, so nobody can be moved to it`);
}

/** One step with the oldest live booking. False if there is none. */
async function clearOldest(
  services: Services,
  departure: Departure,
  { actor, moveTo }: Cancellation,
): Promise<boolean> {
  requireDecided(departure);
  const [entry] = entriesWhere(departure.ledger, isLive).sort(bySale);
  if (!entry) return false;
  const key = keyOf(departure, entry);
  const [details] = await services.bookings.details([key]);
  const [canceller, now] = [{ actor, withDeparture: true }, services.now()];
  if (details.order !== undefined) {
    if (moveTo !== undefined) await moveRide(services, details.order, key, moveTo, actor);
    await cancelTickets(
      services,
      details.order,
      (_, ride) => ride.departure === key.departure && ride.nonce === key.nonce,
      canceller,
    );
  } else if (moveTo === undefined || isLapsed(entry, now))
    await cancelAlone(services, { departure, entry, details }, canceller);
  else await adopt(services, { departure, entry, details }, now);
  return true;
}

/** Empties a departure if it is cancelled, and gives it. Undefined if it isn't, or if the time ran out. */
export async function clearCancelled(
  services: Services,
  id: string,
  deadline: Deadline,
): Promise<Departure | undefined> {
  while (!deadline.hasPassed()) {
    const { departure, hadMore } = await whenDecided(services, async () => {
      const departure = await services.departures.get(id);
      return {
        departure,
        hadMore: departure?.cancellation && (await clearOldest(services, departure, departure.cancellation)),
      };
    });
    if (hadMore === undefined) return undefined;
    if (!hadMore) {
      await services.departures.finish(id);
      return departure;
    }
  }
  return undefined;
}

/** A repeat goes on with the first request's `moveTo`, and gives the same lists. */
export async function cancelDeparture(
  services: Services,
  id: string,
  { actor, moveTo }: Omit<Cancellation, 'at'>,
): Promise<{ moved: Affected[]; cancelled: Affected[] }> {
  const deadline = deadlineIn(REQUEST_MS);
  await services.contention.settle(id, async () => {
    const stored = await getDeparture(services, id);
    if (stored.cancellation) return true;
    if (moveTo !== undefined) await checkTarget(services, stored, moveTo);
    const cancellation = { at: services.now(), actor, moveTo };
    const next = revised({ edition: randomNonce(services), at: cancellation.at }, stored, { cancellation });
    const event = departureEvent('cancelled', id, cancellation, {}, { cancelled: true, moveTo });
    return (await services.departures.edit(stored, next, { event })) || undefined;
  });

  const departure = await clearCancelled(services, id, deadline);
  if (!departure) {
    throw new Refusal(
      'unavailable',
      `departure ${show(id)} is cancelled, and its bookings are still being seen to; ask again for the lists`,
    );
  }
  const all = await soldOn(services, departure, (await allEntries(services, departure)).sort(bySale), services.now());
  const hit = all.flatMap((sold) => (sold && endedWithDeparture(sold).length > 0 ? sold : []));
  return {
    moved: hit.filter(({ ride }) => wasMoved(ride)).map((sold) => affected(sold, departure.shape.currency)),
    cancelled: hit.filter(({ ride }) => !wasMoved(ride)).map((sold) => affected(sold, departure.shape.currency)),
  };
}
