import { z } from 'zod';
import type { Revision, RouteRecord } from '../catalogue/record.ts';
import type { RouteStore } from '../catalogue/stores.ts';
import { type Key, parsed, readItem } from './item.ts';
import type { Outbox } from './outbox.ts';
import { recordStore } from './record-store.ts';

const FORMAT = 1;

const revisionSchema: z.ZodType<Revision> = z.looseObject({
  revision: z.int(),
  author: z.enum(['operator', 'learning']),
  createdAt: z.number(),
  restoredFrom: z.int().optional(),
  document: z.string(),
  nonce: z.string(),
});

const schema: z.ZodType<RouteRecord> = z.looseObject({
  id: z.string(),
  version: z.int(),
  firstRevision: z.int(),
  createdAt: z.number(),
  latest: revisionSchema,
  learn: z.boolean(),
  shape: z.string(),
  boardingMinutes: z.number(),
  table: z.looseObject({ revision: z.int(), document: z.string(), name: z.string() }).optional(),
  work: z.looseObject({ refit: z.boolean(), dueAt: z.number(), faults: z.int() }).optional(),
});
const archivedSchema = z.object({ content: z.preprocess(parsed, revisionSchema) });

const keyOf = (id: string, revision: number): Key => ({
  pk: `route#${id}`,
  sk: `revision#${String(revision).padStart(12, '0')}`,
});

/** A route is one record, and each of its earlier revisions an item beside it. */
export function routeStore(outbox: Outbox): RouteStore {
  const { table } = outbox;
  return {
    ...recordStore(outbox, { name: 'route', format: FORMAT, schema }),

    archive: (id, revision) =>
      table.put([{ ...keyOf(id, revision.revision), format: FORMAT, content: JSON.stringify(revision) }]),

    async archived(id, { newest, oldest }) {
      if (newest < oldest) return [];
      const [low, high] = [keyOf(id, oldest), keyOf(id, newest)];
      const items = await table.query({ partition: low.pk, between: [low.sk, high.sk], descending: true });
      return items.map((item) => readItem(item, FORMAT, archivedSchema).content);
    },
  };
}
