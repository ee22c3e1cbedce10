import { z } from 'zod';
import type { Revision, RouteRecord } from '../catalogue/record.ts';
import type { RouteStore } from '../catalogue/stores.ts';
import { type Key, parsed, readItem } from './item.ts';
import type { Outbox } from './outbox.ts';
import { recordStore } from './record-store.ts';

const RECORD_FORMAT = 2;
const REVISION_FORMAT = 1;

const revisionSchema: z.ZodType<Revision> = z.looseObject({
  revision: z.int(),
  author: z.enum(['operator', 'learning']),
  createdAt: z.number(),
  restoredFrom: z.int().optional(),
  document: z.string(),
  nonce: z.string(),
});

const times = z.object({ minutes: z.array(z.number()), arrivals: z.array(z.number()) });
const outline = times.extend({ shape: z.string(), relations: z.array(z.string().regex(/^[0-9a-f]+$/)) });
const stop = z.object({ id: z.string(), name: z.string().optional() });

const schema: z.ZodType<RouteRecord> = z.looseObject({
  id: z.string(),
  version: z.int(),
  deleted: z.boolean().optional(),
  firstRevision: z.int(),
  createdAt: z.number(),
  latest: revisionSchema,
  name: z.string().optional(),
  learn: z.boolean(),
  shape: z.string(),
  boardingMinutes: z.number(),
  outline: outline.optional(),
  facts: z
    .object({
      timeZone: z.string(),
      currency: z.string(),
      seats: z.int(),
      stopCount: z.int(),
      firstStop: stop,
      lastStop: stop,
    })
    .optional(),
  ownTimes: z.object({ least: times.partial(), most: times.partial() }).optional(),
  table: z
    .object({
      revision: z.int(),
      document: z.string(),
      name: z.string(),
      lost: z.boolean().optional(),
      outline: outline.optional(),
    })
    .optional(),
  work: z
    .object({
      refit: z.boolean(),
      runner: z.string().optional(),
      turn: z.string().optional(),
      dueAt: z.number(),
      faults: z.int(),
    })
    .optional(),
  error: z.string().optional(),
  learning: z.object({ revision: z.int(), state: z.unknown() }).optional(),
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
    ...recordStore(outbox, { name: 'route', format: RECORD_FORMAT, schema }),

    archive: (id, revision) =>
      table.put([{ ...keyOf(id, revision.revision), format: REVISION_FORMAT, content: JSON.stringify(revision) }]),

    async archived(id, { newest, oldest }) {
      if (newest < oldest) return [];
      const [low, high] = [keyOf(id, oldest), keyOf(id, newest)];
      const items = await table.query({ partition: low.pk, between: [low.sk, high.sk], descending: true });
      return items.map((item) => readItem(item, REVISION_FORMAT, archivedSchema).content);
    },
  };
}
