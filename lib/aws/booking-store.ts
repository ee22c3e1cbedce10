import { z } from 'zod';
import type { Entry, SalePosition } from '../sales/bookings/ledger.ts';
import type { EntryKey, Ticket } from '../sales/bookings/ticket.ts';
import { stopsOf } from '../sales/departures/departure.ts';
import type { BookingDetails, BookingStore } from '../sales/stores.ts';
import { type DynamoTable, startingWith } from './dynamo-table.ts';
import { damaged, type Item, type Key, parsed, readItem } from './item.ts';
import { packEntry, unpackEntry } from './packed-entry.ts';

const FORMAT = 2;
const DETAILS = 'details#';
/** An archived entry is kept twice: by its nonce, and in order of sale. */
const [ENDED, SOLD] = ['ended#', 'sold#'];

const amount = z.int().min(0);
export const ticketSchema: z.ZodType<Ticket> = z.object({
  number: z.int(),
  type: z.string(),
  seats: z.int().min(1),
  priceMinor: amount,
  mostShare: z.number().optional(),
  ending: z
    .object({
      how: z.enum(['cancelled', 'exchanged', 'moved']),
      at: z.number().optional(),
      actor: z.string().optional(),
      refundMinor: amount.optional(),
      withDeparture: z.boolean().optional(),
    })
    .optional(),
});

const detailsSchema = z.object({
  createdAt: z.number(),
  reference: z.string().optional(),
  actor: z.string().optional(),
  secret: z.string().optional(),
  order: z.string().optional(),
  tickets: z.preprocess(parsed, z.array(ticketSchema)).optional(),
});

const archivedSchema = z.object({
  entry: z.string(),
  stops: z.object({ from: z.string(), to: z.string() }).optional(),
});

const partitionOf = (departure: string): string => `bookings#${departure}`;
const keyOf = (departure: string, sk: string): Key => ({ pk: partitionOf(departure), sk });
const detailsKey = ({ departure, nonce, attempt }: EntryKey): Key => keyOf(departure, `${DETAILS}${nonce}#${attempt}`);
const soldKey = ({ sequence, nonce }: SalePosition): string => `${SOLD}${String(sequence).padStart(12, '0')}#${nonce}`;

function entryOf(item: Item): Entry {
  const { entry: packed, stops } = readItem(item, FORMAT, archivedSchema);
  const entry = unpackEntry(item.sk.slice(item.sk.lastIndexOf('#') + 1), packed);
  if (!entry) throw damaged(item, `its entry is ${packed}`);
  return { ...entry, stops };
}

/** A departure's bookings share a partition. An item's key settles its content, so no write needs a condition. */
export function bookingStore(table: DynamoTable, now: () => number): BookingStore {
  function itemOf(details: BookingDetails): Item {
    const { departure, nonce, attempt, tickets, ...rest } = details;
    return { ...detailsKey(details), format: FORMAT, ...rest, tickets: JSON.stringify(tickets), writtenAt: now() };
  }

  return {
    putDetails: (details) => table.put(details.map(itemOf)),

    async details(keys) {
      return (await table.getAll(keys.map(detailsKey))).map((item, i) => {
        const { departure, nonce, attempt } = keys[i];
        if (!item) throw damaged(detailsKey(keys[i]), 'it is missing');
        return { departure, nonce, attempt, ...readItem(item, FORMAT, detailsSchema) };
      });
    },

    async attempts(departure, which) {
      const having = 'reference' in which ? which : undefined;
      const items = await table.query({ partition: partitionOf(departure), between: startingWith(DETAILS), having });
      return items
        .filter(({ createdAt, writtenAt = createdAt }) => !('before' in which) || Number(writtenAt) < which.before)
        .map(({ sk }) => sk.split('#'))
        .map(([, nonce, attempt]) => ({ departure, nonce, attempt }));
    },

    deleteDetails: (keys) => table.delete(keys.map(detailsKey)),

    archive(departure, ended) {
      return table.put(
        ended.flatMap((entry) => {
          const content = { format: FORMAT, entry: packEntry(entry), stops: entry.stops ?? stopsOf(departure, entry) };
          return [ENDED + entry.nonce, soldKey(entry)].map((sk) => ({ ...keyOf(departure.id, sk), ...content }));
        }),
      );
    },

    async archived(departure, nonces) {
      const items = await table.getAll(nonces.map((nonce) => keyOf(departure, ENDED + nonce)));
      return items.map((item) => item && entryOf(item));
    },

    async allArchived(departure) {
      return (await table.query({ partition: partitionOf(departure), between: startingWith(ENDED) })).map(entryOf);
    },

    async archivedBeyond(departure, { beyond, descending, limit }) {
      const between = startingWith(SOLD);
      const last = beyond && soldKey(beyond);
      if (last) between[descending ? 1 : 0] = last;
      const items = await table.query({ partition: partitionOf(departure), between, descending, limit: limit + 1 });
      return items
        .filter(({ sk }) => sk !== last)
        .slice(0, limit)
        .map(entryOf);
    },
  };
}
