import { z } from 'zod';
import { inBatches } from '../common/batches.ts';
import { fingerprint } from '../common/fingerprint.ts';
import { decodeCursor, encodeCursor } from '../common/page.ts';
import { DAY_MS } from '../common/time.ts';
import { SALES_LIMITS } from '../sales/limits.ts';
import type { LoggedQuote, QuoteLog } from '../sales/quotes/quote-log.ts';
import type { DynamoTable } from './dynamo-table.ts';
import { expiryAt, type Item, parsed, readItem } from './item.ts';
import { TABLE_SCHEMA } from './table-schema.ts';
import { keyRange, timeKey } from './time-key.ts';

const FORMAT = 1;
/** A partition takes 1,000 writes a second. The number is part of the format: a reader must know them all. */
const SHARDS = 8;
const DEFAULT_PAGE = 1_000;
/** A client waits for the log's write, but not for long. */
const PATIENCE_MS = 5_000;

const cursorSchema = z.string().regex(/^[\w:.-]{24}#[!-}]{1,200}$/);

const [text, number] = [z.string(), z.number()];
const quoteSchema: z.ZodType<LoggedQuote> = z.looseObject({
  ...{ nonce: text, route: text, departure: text, currency: text, from: text.optional(), to: text.optional() },
  ...{ quotedAt: number, departsAt: number, seats: number, demandFactor: number, priceMinor: number.optional() },
});
const itemSchema = z.object({ content: z.preprocess(parsed, quoteSchema) });

const shardKey = (route: string, shard: number): string => `quotes#${route}#${shard}`;

function itemOf(quote: LoggedQuote): Item {
  const { route, nonce, quotedAt } = quote;
  return {
    pk: shardKey(route, Math.floor(fingerprint(nonce) * SHARDS)),
    sk: timeKey(quotedAt, nonce),
    format: FORMAT,
    content: JSON.stringify(quote),
    [TABLE_SCHEMA.timeToLive]: expiryAt(quotedAt + SALES_LIMITS.quoteLogDays * DAY_MS),
  };
}

const quoteOf = (item: Item): LoggedQuote => readItem(item, FORMAT, itemSchema).content;

/** The write itself goes on: a signal that could abort it would slow every quote. */
function patiently(write: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`DynamoDB gave no answer in ${PATIENCE_MS} ms`)), PATIENCE_MS);
    write.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export function quoteLogStore(table: DynamoTable): QuoteLog {
  return {
    async append(quotes) {
      for (const batch of inBatches(quotes, SALES_LIMITS.searchPage)) await patiently(table.put(batch.map(itemOf)));
    },

    async read({ route, limit = DEFAULT_PAGE, cursor, newestFirst = false, ...period }) {
      const list = `quotes of ${route}`;
      const last = cursor === undefined ? undefined : decodeCursor(list, cursor, cursorSchema);
      const range = keyRange(period, last, newestFirst);
      if (!range) return { items: [] };

      const share = Math.max(1, Math.floor(limit / SHARDS));
      const readShard = (_: unknown, shard: number): Promise<Item[]> =>
        table.query({ partition: shardKey(route, shard), between: range, descending: newestFirst, limit: share });
      const shards = await Promise.all(Array.from({ length: SHARDS }, readShard));

      // The merged order is known only as far as every shard that has more was read.
      const inOrder = (a: Item, b: Item): number => (a.sk < b.sk === newestFirst ? 1 : -1);
      const merged = shards.flat().sort(inOrder);
      const [frontier] = shards.flatMap((items) => items.slice(share - 1)).sort(inOrder);
      if (!frontier) return { items: merged.map(quoteOf) };
      return {
        items: merged.slice(0, merged.indexOf(frontier) + 1).map(quoteOf),
        next: encodeCursor(list, frontier.sk),
      };
    },
  };
}
