// Every ticket that was ever confirmed, as CSV for an accountant. Times are local to the route, with their offset.
import { z } from 'zod';
import { mapAtOnce } from '../common/batches.ts';
import { currencyScale, toMajor, toMinor } from '../common/currency.ts';
import { decodeCursor, encodeCursor } from '../common/page.ts';
import { deadlineIn, type Period } from '../common/time.ts';
import { localIso } from '../route/local-time.ts';
import type { Route } from '../route/schema.ts';
import { entriesBeyond } from '../sales/bookings/history.ts';
import { type SalePosition, wasBooked } from '../sales/bookings/ledger.ts';
import { type Sold, soldOn } from '../sales/bookings/sold.ts';
import { refundOf, statusOf, totalOf, wasPaidFor } from '../sales/bookings/ticket.ts';
import { type Departure, startOf } from '../sales/departures/departure.ts';
import { type Trip, tripOf } from '../sales/departures/trip.ts';
import type { Services } from '../sales/services.ts';
import { textCell } from '../text/csv-writer.ts';

const HEADER =
  'departure,route,boards_at,from,to,type,seats,total,refund,currency,usual_fare,status,sold_at,ended_at,booking,order,reference,actor\n';

/** A page ends with the batch that takes it past these. Lambda returns 6 MB, as JSON; the largest batch is under 3. */
const PAGE = { jsonBytes: 2 * 2 ** 20, milliseconds: 10_000 };
const BATCH = { departures: 50, atOnce: 10, bookings: 50 };

/** The departure to go on with, how far it was read, and the cursor of the page of departures that it was on. */
const positionSchema = z.object({
  page: z.string().optional(),
  startsAt: z.number(),
  id: z.string(),
  beyond: z.object({ sequence: z.int().min(0), nonce: z.string().max(40) }).optional(),
});

interface ReportQuery extends Period {
  readonly route?: string;
  readonly cursor?: string;
}

interface Batch {
  readonly text: string;
  /** Only if there is more. */
  readonly last?: SalePosition;
}

function rowsOf(sold: Sold, trip: Trip, route: Route | undefined): string[] {
  const { ride, order, reference } = sold;
  const { id, settings, shape } = trip.departure;
  const scale = currencyScale(shape.currency);
  const amount = (minor: number): string => toMajor(minor, scale).toFixed(scale);
  const time = (instant?: number): string => (instant === undefined ? '' : localIso(route?.timeZone ?? 'UTC', instant));
  const usualFare = route?.relations.find(({ from, to }) => from === ride.from && to === ride.to)?.usualFare;
  return ride.tickets
    .filter((ticket) => wasPaidFor(ticket, sold))
    .map((ticket) => {
      const cells = [
        ...[id, settings.route, time(trip.boardsAt(trip.spanOf(ride))), textCell(ride.from), textCell(ride.to)],
        ...[textCell(ticket.type), ticket.seats, amount(totalOf([ticket])), amount(refundOf([ticket])), shape.currency],
        usualFare === undefined ? '' : amount(toMinor(usualFare, scale)),
        ...[statusOf(ticket, sold), time(ride.createdAt), time(ticket.ending?.at)],
        ...[ride.booking, order?.id ?? '', textCell(reference), textCell(ride.actor)],
      ];
      return `${cells.join(',')}\n`;
    });
}

/** A whole CSV file, under its header. */
export async function salesReport(
  services: Services,
  { cursor, ...query }: ReportQuery,
): Promise<{ csv: string; next?: string }> {
  const list = `sales of ${query.route ?? 'all routes'}`;
  const from = cursor === undefined ? undefined : decodeCursor(list, cursor, positionSchema);
  const deadline = deadlineIn(PAGE.milliseconds);
  const routes = new Map<string, Promise<Route | undefined>>();

  async function batchOf(departure: Departure, beyond?: SalePosition): Promise<Batch> {
    if (!wasBooked(departure.ledger)) return { text: '' };
    const id = departure.settings.route;
    if (!routes.has(id))
      routes.set(
        id,
        services.catalogue.find(id).then((stored) => stored?.route),
      );
    const [route, trip, entries] = await Promise.all([
      routes.get(id),
      tripOf(services, departure),
      entriesBeyond(services, departure, { beyond, descending: false, limit: BATCH.bookings + 1 }),
    ]);
    const found = await soldOn(services, departure, entries.slice(0, BATCH.bookings), services.now());
    const text = found.flatMap((sold) => (sold ? rowsOf(sold, trip, route) : [])).join('');
    const { sequence, nonce } = entries[BATCH.bookings - 1] ?? {};
    return { text, last: entries.length > BATCH.bookings ? { sequence, nonce } : undefined };
  }

  let [csv, jsonBytes, page] = [HEADER, 0, from?.page];
  const isLeft = (each: Departure): boolean =>
    !from || startOf(each) > from.startsAt || (startOf(each) === from.startsAt && each.id >= from.id);
  do {
    const { items, next } = await services.departures.list({ ...query, cursor: page, limit: BATCH.departures });
    const departures = items.filter(isLeft);
    const firsts = await mapAtOnce(departures, BATCH.atOnce, (each) =>
      batchOf(each, each.id === from?.id ? from.beyond : undefined),
    );
    for (const [i, departure] of departures.entries()) {
      const cutAt = (beyond?: SalePosition) => ({
        csv,
        next: encodeCursor(list, { page, startsAt: startOf(departure), id: departure.id, beyond }),
      });
      if (jsonBytes > PAGE.jsonBytes || (deadline.hasPassed() && page !== from?.page)) return cutAt();
      for (let batch = firsts[i]; ; batch = await batchOf(departure, batch.last)) {
        csv += batch.text;
        jsonBytes += Buffer.byteLength(JSON.stringify(batch.text));
        if (!batch.last) break;
        if (jsonBytes > PAGE.jsonBytes || deadline.hasPassed()) return cutAt(batch.last);
      }
    }
    page = next;
  } while (page !== undefined);
  return { csv };
}
