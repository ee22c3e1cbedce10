import { z } from 'zod';
import type { RecordStore, Versioned } from '../common/record-store.ts';
import { type Item, type Key, parsed, readItem } from './item.ts';
import type { Outbox } from './outbox.ts';

interface Kind<Content> {
  /** Such as `route`: its items are `route#ID` / `route`, and are listed under `routes`. */
  readonly name: string;
  readonly format: number;
  /** Reads every format up to this one. */
  readonly schema: z.ZodType<Content>;
}

/** A record is one item, with its content as JSON. */
export function recordStore<Content extends Versioned>(
  outbox: Outbox,
  { name, format, schema }: Kind<Content>,
): RecordStore<Content> {
  const { table } = outbox;
  const list = `${name}s`;
  const itemSchema = z.object({ content: z.preprocess(parsed, schema) });
  const keyOf = (id: string): Key => ({ pk: `${name}#${id}`, sk: name });
  const recordOf = (item: Item | undefined): Content | undefined => item && readItem(item, format, itemSchema).content;

  return {
    read: async (id) => recordOf(await table.get(keyOf(id))),

    readAll: async (ids) => (await table.getAll(ids.map(keyOf))).map(recordOf),

    write(record, event) {
      const { id, version, deleted } = record;
      const listing = { listPk: deleted ? undefined : list, listSk: deleted ? undefined : id };
      return outbox.update(
        keyOf(id),
        (p) => ({
          when: [version === 1 ? 'attribute_not_exists(pk)' : `version = ${p.value(version - 1)}`],
          ...p.assign({ format, version, content: JSON.stringify(record), ...listing }),
        }),
        event,
      );
    },

    async ids(limit, after) {
      // A space sorts before every character of an id.
      const between = after === undefined ? undefined : ([`${after} `, '~'] as const);
      return (await table.query({ index: 'listing', partition: list, between, limit })).map(({ listSk }) =>
        String(listSk),
      );
    },
  };
}
