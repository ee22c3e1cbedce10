// The two ways in which a round takes seats: it adds a ride, or it keeps a hold from lapsing.
import type { Try } from '../../common/contention.ts';
import { Refusal } from '../../common/refusal.ts';
import { admit, entryFor, holdsInTheWay, type Judge, type Sale } from '../bookings/admission.ts';
import { findEntry } from '../bookings/history.ts';
import { ATTEMPT_LENGTH, type Entry } from '../bookings/ledger.ts';
import { keyOf } from '../bookings/sold.ts';
import type { Ride } from '../bookings/ticket.ts';
import type { Departure } from '../departures/departure.ts';
import { getDeparture } from '../departures/find.ts';
import { randomNonce } from '../nonce.ts';
import type { Services } from '../services.ts';
import type { Written } from './follow.ts';
import type { Order } from './order.ts';
import { type Step, Undecided } from './round.ts';

/** Ends a try at a step, for a round that was failed meanwhile. */
const OVERTAKEN = 'overtaken';
type Outcome = Written | typeof OVERTAKEN;

async function inTurn({ contention }: Services, departure: string, once: Try<Outcome>): Promise<Written | undefined> {
  const outcome = await contention.settle(departure, once);
  return outcome === OVERTAKEN ? undefined : outcome;
}

function refuseIfTaken(departure: Departure, known: Entry | undefined): void {
  if (known?.state === 'prepared') throw new Undecided([keyOf(departure, known)]);
  if (known) throw new Refusal('quote-used', 'this quote has been booked elsewhere; quote again');
}

/** Judges a new ride on its departure as it was read, so that most refusals cost no write, and gives the step that adds it. */
export async function adding(
  services: Services,
  { id: orderId, createdAt, reference }: Order,
  { departure: read, nonce, judge }: { departure: Departure; nonce: string; judge: Judge },
): Promise<{ step: Step; sale: Sale }> {
  refuseIfTaken(read, await findEntry(services, read, nonce));
  const judged = await judge(read, services.now());
  holdsInTheWay(read, judged, services.now());
  const attempt = randomNonce(services, ATTEMPT_LENGTH);
  const key = { departure: read.id, nonce, attempt };

  function prepare(order: Order): Promise<Written | undefined> {
    let isFirst = true;
    const once: Try<Outcome> = async (losses) => {
      let [departure, sale] = [read, judged];
      if (!isFirst) {
        departure = await getDeparture(services, read.id);
        // Looked at after the departure: whoever fails the round later raises the watermark above that read.
        if ((await services.orders.get(orderId))?.version !== order.version) return OVERTAKEN;
        const known = await findEntry(services, departure, nonce);
        if (known?.attempt === attempt) return { departure, entry: known };
        refuseIfTaken(departure, known);
        sale = await judge(departure, services.now());
      }
      isFirst = false;
      const own = { nonce, attempt, state: 'prepared', revenueMinor: 0, orderVersion: order.version } as const;
      const entry = await admit(services, departure, sale, () => entryFor(departure, sale, own));
      return entry === 'again' ? once(losses) : entry && { departure: { ...departure, outdated: false }, entry };
    };
    return inTurn(services, read.id, once);
  }
  return { step: { key, details: { ...key, createdAt, reference, order: orderId }, prepare }, sale: judged };
}

/** Refuses with `hold-expired` if the hold has been released, as an instance whose clock is ahead may have done. */
export function keeping(services: Services, ride: Ride): Step {
  const prepare = (order: Order): Promise<Written | undefined> =>
    inTurn(services, ride.departure, async () => {
      const departure = await getDeparture(services, ride.departure);
      const before = departure.ledger.entries.get(ride.nonce);
      const followed = before?.orderVersion ?? 0;
      if (followed > order.version) return OVERTAKEN;
      if (before && followed === order.version) return { departure, entry: before };
      if (before?.state !== 'held') throw new Refusal('hold-expired', 'the hold has ended; quote again');
      const entry: Entry = { ...before, state: 'confirming', orderVersion: order.version };
      return (await services.ledger.change(departure, [{ before, after: entry }])) ? { departure, entry } : undefined;
    });
  return { key: ride, prepare };
}
