import type { Entry } from '../sales/bookings/ledger.ts';
import type { BookingDetails, BookingStore } from '../sales/stores.ts';
import { packEntry, unpackEntry } from './departure-item.ts';
import { checkFormat, type DynamoTable, type Item, number, text } from './dynamo-table.ts';

const FORMAT = 1;
const DETAILS = 'details#';
const ENDED = 'ended#';

const keyOf = (departure: string, sk: string): Item => ({ pk: text(`bookings#${departure}`), sk: text(sk) });

function detailsKey(departure: string, { nonce, attempt }: Entry | BookingDetails): Item {
  return keyOf(departure, `${DETAILS}${nonce}#${attempt}`);
}

function detailsOf(item: Item): BookingDetails {
  checkFormat(item, FORMAT);
  const [, nonce, attempt] = (item.sk.S ?? '').split('#');
  return { nonce, attempt, createdAt: Number(item.createdAt.N), reference: item.reference?.S };
}

function entryOf(item: Item): Entry {
  checkFormat(item, FORMAT);
  return unpackEntry((item.sk.S ?? '').slice(ENDED.length), item.entry.S ?? '');
}

/** A departure's bookings share a partition. An item's key settles its content, so no write needs a condition. */
export function bookingStore(table: DynamoTable): BookingStore {
  const format = number(FORMAT);

  function all(departure: string, prefix: string): Promise<Item[]> {
    const { pk, sk } = keyOf(departure, prefix);
    return table.query({
      KeyConditionExpression: 'pk = :pk AND begins_with(sk, :prefix)',
      ExpressionAttributeValues: { ':pk': pk, ':prefix': sk },
      ConsistentRead: true,
    });
  }

  return {
    putDetails(departure, details) {
      const { createdAt, reference } = details;
      const content = { createdAt: number(createdAt), ...(reference !== undefined && { reference: text(reference) }) };
      return table.put([{ ...detailsKey(departure, details), format, ...content }]);
    },

    async details(departure, entry) {
      const item = await table.get(detailsKey(departure, entry));
      if (!item) throw new Error(`the details of booking ${departure}.${entry.nonce} are missing`);
      return detailsOf(item);
    },

    allDetails: async (departure) => (await all(departure, DETAILS)).map(detailsOf),

    archive(departure, ended) {
      return table.put(
        ended.map((entry) => ({ ...keyOf(departure, ENDED + entry.nonce), format, entry: text(packEntry(entry)) })),
      );
    },

    async archived(departure, nonce) {
      const item = await table.get(keyOf(departure, ENDED + nonce));
      return item && entryOf(item);
    },

    allArchived: async (departure) => (await all(departure, ENDED)).map(entryOf),
  };
}
