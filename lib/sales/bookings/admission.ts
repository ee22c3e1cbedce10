// The one way that seats are taken, by a booking or by a ride of an order: one conditional write on the departure.
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import type { Span } from '../../route/market.ts';
import { capacityOf, type Departure } from '../departures/departure.ts';
import { SALES_LIMITS } from '../limits.ts';
import type { Services } from '../services.ts';
import { type Entry, type Evidence, entriesWhere, isLive, lapsedHolds, loadsAt } from './ledger.ts';
import { hasSeats, soldOut } from './room.ts';
import { seatsOf, type Ticket } from './ticket.ts';
import { holdsOver, prune, release, tidy } from './upkeep.ts';

export interface Sale extends Span {
  /** Of one adult's seat. */
  readonly priceMinor: number;
  readonly tickets: readonly Ticket[];
  readonly evidence?: Evidence;
  /** It was judged on the whole state, not only on its own legs, so no other sale may come between. */
  readonly alone: boolean;
}

/** Applies the rules of one kind of sale, and throws their refusals. It is never asked about a repeat. */
export type Judge = (departure: Departure, now: number) => Promise<Sale>;

export function entryFor(
  { ledger }: Departure,
  { firstLeg, endLeg, priceMinor, tickets, evidence }: Sale,
  own: Pick<Entry, 'nonce' | 'attempt' | 'state' | 'holdUntil' | 'revenueMinor' | 'orderVersion'>,
): Entry {
  return { ...own, firstLeg, endLeg, seats: seatsOf(tickets), priceMinor, evidence, sequence: ledger.version + 1 };
}

/** The lapsed holds that must be released before the stored ledger admits the sale. Refuses if that won't do. */
export function holdsInTheWay(departure: Departure, sale: Sale, now: number): Entry[] {
  const { ledger } = departure;
  const seats = seatsOf(sale.tickets);
  if (!hasSeats(departure, loadsAt(ledger, now), sale, seats)) throw soldOut(departure, sale, seats);
  const lapsed = lapsedHolds(ledger, now);
  const isFull = entriesWhere(ledger, isLive).length >= SALES_LIMITS.liveBookings;
  if (isFull && lapsed.length === 0) {
    const limit = SALES_LIMITS.liveBookings.toLocaleString('en');
    throw new Refusal(
      'booking-limit',
      `departure ${show(departure.id)} has reached its limit of ${limit} live bookings`,
    );
  }
  return isFull || sale.alone ? lapsed : holdsOver(ledger, now, sale, capacityOf(departure) - seats);
}

/**
 * One try at adding the entry that `make` gives. Undefined if a write lost its race, and `again` if one made room: read
 * the departure anew in both cases.
 */
export async function admit(
  services: Services,
  departure: Departure,
  sale: Sale,
  make: () => Entry | Promise<Entry>,
): Promise<Entry | 'again' | undefined> {
  const now = services.now();
  const inTheWay = holdsInTheWay(departure, sale, now);
  if (inTheWay.length > 0) return (await release(services, departure, inTheWay)) ? 'again' : undefined;
  if (departure.ledger.entries.size >= SALES_LIMITS.ledgerEntries) {
    return (await prune(services, departure)) ? 'again' : undefined;
  }
  const entry = await make();
  if (!(await services.ledger.change(departure, [{ after: entry }], { alone: sale.alone }))) return undefined;
  await tidy(services, { ...departure, outdated: false }, now);
  return entry;
}
