import { z } from 'zod';
import { getDeparture } from '../departures/find.ts';
import { decodeCursor, encodeCursor, type Page, type PageRequest } from '../page.ts';
import type { Services } from '../services.ts';
import { type Booking, bookingOf } from './booking.ts';
import { allEntries } from './history.ts';
import { bySale } from './ledger.ts';

const position = z.object({ order: z.int(), nonce: z.string() });

/** In order of sale, ended ones included. */
export async function listBookings(
  services: Services,
  departureId: string,
  { reference, cursor, limit }: PageRequest & { reference?: string },
): Promise<Page<Booking>> {
  const list = `bookings of ${departureId}`;
  const after = cursor === undefined ? undefined : decodeCursor(list, cursor, position);
  const departure = await getDeparture(services, departureId);
  const entries = new Map((await allEntries(services, departure)).map((entry) => [entry.nonce, entry]));

  const found = (await services.bookings.allDetails(departureId))
    .flatMap((details) => {
      const entry = entries.get(details.nonce);
      return entry?.attempt === details.attempt ? [{ entry, details }] : [];
    })
    .filter(({ details }) => reference === undefined || details.reference === reference)
    .filter(({ entry }) => !after || bySale(entry, after) > 0)
    .sort((a, b) => bySale(a.entry, b.entry));

  const now = services.now();
  const last = found.length > limit ? found[limit - 1].entry : undefined;
  return {
    items: found.slice(0, limit).map(({ entry, details }) => bookingOf(departure, entry, details, now)),
    next: last && encodeCursor(list, { order: last.order, nonce: last.nonce }),
  };
}
