// Disputes lie in one partition, by date. Each route's own partition has pointers to its ones, written first and
// meaningless unless the dispute names that route.
import { z } from 'zod';
import { Documents } from '../catalogue/documents.ts';
import { allRouteIds, type ObjectStore } from '../catalogue/stores.ts';
import { CachedRecords } from '../common/cached-records.ts';
import { Contention } from '../common/contention.ts';
import { decodeCursor, encodeCursor } from '../common/page.ts';
import { DAY_MS } from '../common/time.ts';
import { courseSchema } from '../sales/departures/stamp.ts';
import { formatDay } from '../text/clock.ts';
import { claimsSchema, sizesSchema, timetableRecordSchema } from '../timetables/record.ts';
import { runAndDay } from '../timetables/runs.ts';
import type { Dispute, DisputeStore, TimetableStores } from '../timetables/services.ts';
import type { DynamoTable } from './dynamo-table.ts';
import { expiryAt, type Item, type Key, parsed, readItem } from './item.ts';
import type { Outbox } from './outbox.ts';
import { recordStore } from './record-store.ts';
import { TABLE_SCHEMA } from './table-schema.ts';

const FORMAT = 1;
const ALL = 'disputes';
/** After its service date. */
const KEPT_DAYS = 7;

const sortKeySchema = z.string().regex(/^[\d-]{10}#[\w.-]{1,64}$/);

const itemSchema = z.object({
  content: z.preprocess(
    parsed,
    z.object({
      departure: z.string(),
      route: z.string(),
      timeZone: z.string(),
      said: courseSchema.optional(),
      obstacle: z.string().optional(),
    }),
  ),
});

const partitionOf = (route: string | undefined): string => (route === undefined ? ALL : `${ALL}#${route}`);
const dayOf = (departure: string): number => Number(runAndDay(departure)?.day);
const sortKeyOf = (departure: string): string => `${formatDay(dayOf(departure))}#${departure}`;
const keyOf = ({ departure }: Dispute, route?: string): Key => ({ pk: partitionOf(route), sk: sortKeyOf(departure) });
const disputeOf = (item: Item | undefined): Dispute | [] => (item ? readItem(item, FORMAT, itemSchema).content : []);

function itemOf(dispute: Dispute, route?: string): Item {
  const expiry = expiryAt((dayOf(dispute.departure) + KEPT_DAYS) * DAY_MS);
  const content = route === undefined ? JSON.stringify(dispute) : undefined;
  return { ...keyOf(dispute, route), format: FORMAT, content, [TABLE_SCHEMA.timeToLive]: expiry };
}

function disputeStore(table: DynamoTable): DisputeStore {
  const read = (keys: readonly string[]) => table.getAll(keys.map((sk) => ({ pk: ALL, sk })));

  return {
    async of(departures) {
      const keys = departures.filter(runAndDay).map(sortKeyOf).sort();
      if (keys.length === 0) return new Map();
      // Nearly always there are so few on these dates that reading them all is cheaper than asking for each.
      const between = [keys[0], keys[keys.length - 1]] as const;
      const near = await table.query({ partition: ALL, between, limit: keys.length + 1 });
      const wanted = new Set(keys);
      const items = near.length > keys.length ? await read(keys) : near.filter(({ sk }) => wanted.has(sk));
      return new Map(items.flatMap(disputeOf).map((dispute) => [dispute.departure, dispute]));
    },

    async list({ route, first, last, cursor, limit }) {
      const partition = partitionOf(route);
      // A space sorts before every character of an id.
      const after = cursor === undefined ? '' : `${decodeCursor(partition, cursor, sortKeySchema)} `;
      const between = [[after, formatDay(first)].sort()[1], `${formatDay(last)}~`] as const;
      const listed = between[0] > between[1] ? [] : await table.query({ partition, between, limit: limit + 1 });
      const page = listed.slice(0, limit);
      const disputes = (route === undefined ? page : await read(page.map(({ sk }) => sk))).flatMap(disputeOf);
      return {
        items: disputes.filter((dispute) => dispute.route === (route ?? dispute.route)),
        next: listed.length > limit ? encodeCursor(partition, page[limit - 1].sk) : undefined,
      };
    },

    async put(disputes) {
      await table.put(disputes.map((dispute) => itemOf(dispute, dispute.route)));
      await table.put(disputes.map((dispute) => itemOf(dispute)));
    },

    async delete(disputes) {
      await table.delete(disputes.map((dispute) => keyOf(dispute)));
      await table.delete(disputes.map((dispute) => keyOf(dispute, dispute.route)));
    },
  };
}

export function timetableStores(outbox: Outbox, documentStore: ObjectStore, now: () => number): TimetableStores {
  const records = recordStore(outbox, { name: 'timetable', format: FORMAT, schema: timetableRecordSchema });
  const sizes = recordStore(outbox, { name: 'timetable-size', format: FORMAT, schema: sizesSchema });
  return {
    records: new CachedRecords('timetable', records, now),
    ids: () => allRouteIds(records),
    documents: new Documents(documentStore, { documents: 2_000, characters: 16 * 2 ** 20 }),
    documentStore,
    claims: recordStore(outbox, { name: 'run', format: FORMAT, schema: claimsSchema }),
    sizes: new CachedRecords('the sizes of timetables', sizes, now),
    disputes: disputeStore(outbox.table),
    contention: new Contention('the timetable of route'),
  };
}
