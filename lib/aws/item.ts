import type { z } from 'zod';
import { formatPath } from '../common/input-error.ts';

export type Key = { readonly pk: string; readonly sk: string };

/** An item of the table, in plain values. */
export type Item = Key & Readonly<Record<string, unknown>>;

export function damaged({ pk, sk }: Key, cause: string): Error {
  return new Error(`the item ${pk} / ${sk} is damaged: ${cause}`);
}

/** An item's attributes as the schema reads them. One that a later Fareline wrote might be misread, so it is refused. */
export function readItem<Schema extends z.ZodType>(item: Item, newestFormat: number, schema: Schema): z.output<Schema> {
  if (typeof item.format !== 'number') throw damaged(item, 'it has no format');
  if (item.format > newestFormat) throw new Error(`${item.pk} has format ${item.format}, which needs a newer Fareline`);
  const { data, error } = schema.safeParse(item);
  if (error) throw damaged(item, `${formatPath(error.issues[0].path)}: ${error.issues[0].message}`);
  return data;
}

/** For an attribute that holds JSON, where no expression needs to look inside. */
export function parsed(text: unknown): unknown {
  try {
    return typeof text === 'string' ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

/** An instant as DynamoDB's time to live has it. */
export const expiryAt = (instant: number): number => Math.ceil(instant / 1000);
