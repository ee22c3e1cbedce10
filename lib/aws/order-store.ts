// An order is one item, in the partition of its code. The table's index lists it under its reference.
import { z } from 'zod';
import { hashOf } from '../catalogue/record.ts';
import { decodeCursor, encodeCursor, fitting } from '../common/page.ts';
import { DAY_MS } from '../common/time.ts';
import { codeOf, type Order } from '../sales/orders/order.ts';
import type { OrderStore } from '../sales/stores.ts';
import { ticketSchema } from './booking-store.ts';
import { dueAttributes } from './due.ts';
import type { DynamoTable } from './dynamo-table.ts';
import { pendingEventSchema } from './event-feed.ts';
import { expiryAt, type Item, type Key, parsed, readItem } from './item.ts';
import { TABLE_SCHEMA } from './table-schema.ts';
import { keyRange, timeKey } from './time-key.ts';

const FORMAT = 1;
export const ORDER_PREFIX = 'order#';
/** An order that was never placed is kept until its quotes have long expired, so that its versions never repeat. */
const UNPLACED_MS = 7 * DAY_MS;

const text = z.string();
const entryKey = { departure: text, nonce: text, attempt: text };
const orderSchema: z.ZodType<Order> = z.object({
  id: text,
  version: z.int(),
  state: z.enum(['held', 'confirmed', 'expired']),
  holdUntil: z.number().optional(),
  currency: text,
  createdAt: z.number(),
  ...{ reference: text.optional(), name: text.optional(), contact: text.optional() },
  eraseAt: z.number().optional(),
  implicit: z.boolean().optional(),
  rides: z.array(
    z.object({
      ...{ ...entryKey, booking: text, from: text, to: text },
      priceMinor: z.int(),
      createdAt: z.number(),
      actor: text.optional(),
      tickets: z.array(ticketSchema),
    }),
  ),
  exchanges: z.array(z.object({ tickets: z.array(z.int()), nonces: z.array(text), balanceMinor: z.int() })),
  round: z
    .object({
      decided: z.boolean(),
      deadline: z.number(),
      entries: z.array(z.object(entryKey)),
      event: pendingEventSchema.optional(),
    })
    .optional(),
});
const itemSchema = z.object({ content: z.preprocess(parsed, orderSchema) });
const cursorSchema = z.string().regex(/^[\w:.-]{24}#\w{1,64}$/);

const keyOf = (id: string): Key => ({ pk: ORDER_PREFIX + codeOf(id), sk: id });
const listOf = (reference: string): string => `orders#${hashOf(reference)}`;
const orderOf = (item: Item): Order => readItem(item, FORMAT, itemSchema).content;

export function orderStore(table: DynamoTable, now: () => number): OrderStore {
  const getAll: OrderStore['getAll'] = async (ids) =>
    (await table.getAll(ids.map(keyOf))).map((item) => item && orderOf(item));

  return {
    getAll,
    get: async (id) => (await getAll([id]))[0],

    withCode: async (code) => (await table.query({ partition: ORDER_PREFIX + code })).map(orderOf),

    async withReference(reference, { cursor, limit }) {
      const list = listOf(reference);
      const between = keyRange({}, cursor === undefined ? undefined : decodeCursor(list, cursor, cursorSchema), true);
      const keys = between
        ? await table.query({ index: 'listing', partition: list, between, descending: true, limit: limit + 1 })
        : [];
      // A ticket is shown with its ride's stops, which its order stores only once.
      const bulkOf = (order?: Order): unknown =>
        order?.rides.map((ride) => ride.tickets.map((ticket) => [ticket, { ...ride, tickets: [] }]));
      const found = fitting(await getAll(keys.slice(0, limit).map(({ sk }) => sk)), bulkOf);
      return {
        items: found.filter((order) => order !== undefined),
        next: keys.length > found.length ? encodeCursor(list, keys[found.length - 1].listSk) : undefined,
      };
    },

    write(order) {
      const { id, version, reference, createdAt, round, eraseAt, implicit, rides } = order;
      const item = {
        ...keyOf(id),
        format: FORMAT,
        version,
        content: JSON.stringify(order),
        ...dueAttributes(round?.deadline ?? eraseAt),
        ...(reference !== undefined && !implicit && { listPk: listOf(reference), listSk: timeKey(createdAt, id) }),
        ...(rides.length === 0 && !round && { [TABLE_SCHEMA.timeToLive]: expiryAt(now() + UNPLACED_MS) }),
      };
      return table.putIf(item, (p) =>
        version === 1 ? 'attribute_not_exists(pk)' : `version = ${p.value(version - 1)}`,
      );
    },
  };
}
