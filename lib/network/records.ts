// What is stored of the network: three records, each the only one of its kind.
import { z } from 'zod';
import type { ObjectStore } from '../catalogue/stores.ts';
import type { RecordStore } from '../common/record-store.ts';
import { settingsSchema } from './settings.ts';

export const ONLY = 'all';

/** See upkeep.ts. */
export const NETWORK_JOB = { kind: 'network', id: ONLY } as const;

const versioned = z.object({ id: z.string(), version: z.int() });

const lineSchema = z.object({
  id: z.string(),
  name: z.string().optional(),
  currency: z.string(),
  timeZone: z.string(),
  stops: z.array(
    z.object({
      id: z.string(),
      name: z.string().optional(),
      lat: z.number().optional(),
      lon: z.number().optional(),
      radiusKm: z.number().optional(),
    }),
  ),
});

/** Where a route calls. Its times and relations are in its own record. */
export type Line = z.output<typeof lineSchema>;

export const mapRecordSchema = versioned.extend({
  /** The hash of the network document. */
  document: z.string().optional(),
  /** What has changed since that was written: lines, and the ids of deleted routes. */
  changes: z.array(z.union([lineSchema, z.string()])),
  /** True once every route is in. Before that, the last id that has been brought in. */
  covers: z.union([z.literal(true), z.string()]).optional(),
});

export const rulesRecordSchema = versioned.extend({
  /** `[{id, tag, rule}]` by id, as JSON, deflated, in base64. */
  packed: z.string(),
});

export const settingsRecordSchema = versioned.extend({ tag: z.string(), settings: settingsSchema });

export type MapRecord = z.output<typeof mapRecordSchema>;
export type RulesRecord = z.output<typeof rulesRecordSchema>;
export type SettingsRecord = z.output<typeof settingsRecordSchema>;

export interface NetworkStores {
  readonly documents: ObjectStore;
  readonly map: RecordStore<MapRecord>;
  readonly rules: RecordStore<RulesRecord>;
  readonly settings: RecordStore<SettingsRecord>;
}
