import { z } from 'zod';
import { decodeCursor, encodeCursor, type Page, type PageRequest } from '../../common/page.ts';
import type { Departure } from '../departures/departure.ts';
import { getDeparture } from '../departures/find.ts';
import { tripOf } from '../departures/trip.ts';
import type { Services } from '../services.ts';
import { type Booking, showBooking } from './booking.ts';
import { entriesBeyond, findEntries, pageOfEntries } from './history.ts';
import type { Entry } from './ledger.ts';
import { soldOn } from './sold.ts';
import { wasMoved } from './ticket.ts';

/** `order` is the entry's sequence. */
const position = z.object({ order: z.int().min(0), nonce: z.string().max(40) });

interface BookingQuery extends PageRequest {
  readonly reference?: string;
  readonly order?: 'oldest' | 'newest';
}

async function entriesWithReference(services: Services, departure: Departure, reference: string): Promise<Entry[]> {
  const attempts = await services.bookings.attempts(departure.id, { reference });
  const entries = await findEntries(
    services,
    departure,
    attempts.map(({ nonce }) => nonce),
  );
  return entries.flatMap((entry, i) => (entry?.attempt === attempts[i].attempt ? entry : []));
}

/** In order of sale or its reverse, ended ones included. Those that were moved are listed where they went. */
export async function listBookings(
  services: Services,
  departureId: string,
  { reference, order = 'oldest', cursor, limit }: BookingQuery,
): Promise<Page<Booking>> {
  const list = `${order} bookings of ${departureId}`;
  const after = cursor === undefined ? undefined : decodeCursor(list, cursor, position);
  const page = {
    beyond: after && { sequence: after.order, nonce: after.nonce },
    descending: order === 'newest',
    limit: limit + 1,
  };
  const departure = await getDeparture(services, departureId);
  const entries =
    reference === undefined
      ? await entriesBeyond(services, departure, page)
      : pageOfEntries(await entriesWithReference(services, departure, reference), page);
  const trip = await tripOf(services, departure);
  const found = await soldOn(services, departure, entries.slice(0, limit), services.now());
  const last = entries.length > limit ? entries[limit - 1] : undefined;
  return {
    items: found.flatMap((sold) => (sold && !wasMoved(sold.ride) ? showBooking(sold, trip) : [])),
    next: last && encodeCursor(list, { order: last.sequence, nonce: last.nonce }),
  };
}
