import type { z } from 'zod';
import { InputError } from './input-error.ts';

export interface Page<Item> {
  readonly items: readonly Item[];
  /** The cursor of the following page, if there may be one. */
  readonly next?: string;
}

export interface PageRequest {
  readonly cursor?: string;
  readonly limit: number;
}

/** Lambda answers with 6 MB at most, counted after a second round of JSON's escapes. */
const PAGE_BYTES = 2 * 2 ** 20;

/** As many of the first items as fit on a page, and at least one. `bulkOf` gives the part of an item that can be large. */
export function fitting<Item>(items: readonly Item[], bulkOf: (item: Item) => unknown = (item) => item): Item[] {
  let bytes = 0;
  const isOver = (item: Item, i: number): boolean => {
    bytes += Buffer.byteLength(JSON.stringify(bulkOf(item)) ?? '');
    return i > 0 && bytes > PAGE_BYTES;
  };
  const end = items.findIndex(isOver);
  return items.slice(0, end < 0 ? undefined : end);
}

const CURSOR_VERSION = 1;

/** An opaque cursor for a position in a list. `list` names the list, with whatever selects it: `departures of R1`. */
export function encodeCursor(list: string, position: unknown): string {
  return Buffer.from(JSON.stringify([CURSOR_VERSION, list, position])).toString('base64url');
}

/** The position in a cursor. A caller can forge one, so the schema must allow only what is safe to look up. */
export function decodeCursor<Position>(list: string, cursor: string, schema: z.ZodType<Position>): Position {
  try {
    const position = schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString())[2]);
    if (encodeCursor(list, position) === cursor) return position;
  } catch {
    // However it is damaged, the caller mends it in the same way.
  }
  throw new InputError([{ path: 'cursor', message: 'is not a cursor of this list; pass back `next` as it came' }]);
}
