import { z } from 'zod';
import { decodeCursor, encodeCursor, type Page, type PageRequest } from '../../common/page.ts';
import { getDeparture } from '../departures/find.ts';
import type { Services } from '../services.ts';
import { type Booking, bookingOf } from './booking.ts';
import { allEntries } from './history.ts';
import { bySale } from './ledger.ts';

const position = z.object({ order: z.int(), nonce: z.string() });

interface BookingQuery extends PageRequest {
  readonly reference?: string;
  readonly order?: 'oldest' | 'newest';
}

/** In order of sale or its reverse, ended ones included. */
export async function listBookings(
  services: Services,
  departureId: string,
  { reference, order = 'oldest', cursor, limit }: BookingQuery,
): Promise<Page<Booking>> {
  const list = `${order} bookings of ${departureId}`;
  const direction = order === 'oldest' ? 1 : -1;
  const after = cursor === undefined ? undefined : decodeCursor(list, cursor, position);
  const departure = await getDeparture(services, departureId);
  const entries = new Map((await allEntries(services, departure)).map((entry) => [entry.nonce, entry]));

  const found = (await services.bookings.allDetails(departureId))
    .flatMap((details) => {
      const entry = entries.get(details.nonce);
      return entry?.attempt === details.attempt ? [{ entry, details }] : [];
    })
    .filter(({ details }) => reference === undefined || details.reference === reference)
    .filter(({ entry }) => !after || direction * bySale(entry, after) > 0)
    .sort((a, b) => direction * bySale(a.entry, b.entry));

  const now = services.now();
  const last = found.length > limit ? found[limit - 1].entry : undefined;
  return {
    items: found.slice(0, limit).map(({ entry, details }) => bookingOf(departure, entry, details, now)),
    next: last && encodeCursor(list, { order: last.order, nonce: last.nonce }),
  };
}
