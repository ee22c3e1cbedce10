import { z } from 'zod';
import { decodeCursor, encodeCursor, type Page, type PageRequest } from '../common/page.ts';
import { type Booking, type Holder, holderOf, showBooking } from '../sales/bookings/booking.ts';
import { bySale, type Entry, soldAt } from '../sales/bookings/ledger.ts';
import { soldOn } from '../sales/bookings/sold.ts';
import { liveTickets } from '../sales/bookings/ticket.ts';
import { getDeparture } from '../sales/departures/find.ts';
import { tripOf } from '../sales/departures/trip.ts';
import type { Services } from '../sales/services.ts';

/** A party that travels together: the live tickets of one booking. */
export interface Passenger
  extends Holder,
    Pick<Booking, 'from' | 'to' | 'boardsAt' | 'arrivesAt' | 'seats' | 'passengers' | 'status'> {}

const positionSchema = z.object({ firstLeg: z.int(), sequence: z.int(), nonce: z.string().max(40) });
type Position = z.infer<typeof positionSchema>;

const byBoarding = (a: Position, b: Position): number => a.firstLeg - b.firstLeg || bySale(a, b);

/** By the stop where they board, and there in order of sale. */
export async function listPassengers(
  services: Services,
  id: string,
  { cursor, limit }: PageRequest,
): Promise<Page<Passenger>> {
  const list = `passengers of ${id}`;
  const beyond = cursor === undefined ? undefined : decodeCursor(list, cursor, positionSchema);
  const departure = await getDeparture(services, id);
  const now = services.now();
  const entries = soldAt(departure.ledger, now)
    .filter((entry) => !beyond || byBoarding(entry, beyond) > 0)
    .sort(byBoarding);
  const [trip, found] = await Promise.all([
    tripOf(services, departure),
    soldOn(services, departure, entries.slice(0, limit), now),
  ]);
  const items = found.flatMap((sold) => {
    if (!sold || sold.state === 'expired' || liveTickets(sold.ride).length === 0) return [];
    const { from, to, boardsAt, arrivesAt, seats, passengers, status } = showBooking(sold, trip);
    return { ...holderOf(sold), from, to, boardsAt, arrivesAt, seats, passengers, status };
  });
  const cursorAt = ({ firstLeg, sequence, nonce }: Entry): string => encodeCursor(list, { firstLeg, sequence, nonce });
  return { items, next: entries.length > limit ? cursorAt(entries[limit - 1]) : undefined };
}
