import { createHash } from 'node:crypto';
import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../common/page.ts';
import { SALES_LIMITS } from '../sales/limits.ts';
import type { LoggedQuote, QuoteLog } from '../sales/quotes/quote-log.ts';
import { checkFormat, type DynamoTable, type Item, number, text } from './dynamo-table.ts';
import { TABLE_SCHEMA } from './table-schema.ts';
import { keyRange, timeKey } from './time-key.ts';

const FORMAT = 1;
/** A partition takes 1,000 writes a second. The number is part of the format: a reader must know them all. */
const SHARDS = 8;
const DEFAULT_PAGE = 1_000;
/** A client waits for the log's write, but not for long. */
const PATIENCE_MS = 5_000;

const cursorSchema = z.string().regex(/^[\w:.-]{24}#[!-}]{1,200}$/);

const shardKey = (route: string, shard: number): string => `quotes#${route}#${shard}`;
const sortKeyOf = ({ sk }: Item): string => sk.S ?? '';

function itemOf(quote: LoggedQuote): Item {
  const { route, nonce, quotedAt } = quote;
  return {
    pk: text(shardKey(route, createHash('sha256').update(nonce).digest()[0] % SHARDS)),
    sk: text(timeKey(quotedAt, nonce)),
    format: number(FORMAT),
    content: text(JSON.stringify(quote)),
    [TABLE_SCHEMA.timeToLive]: number(Math.ceil(quotedAt / 1000) + SALES_LIMITS.quoteLogDays * 86_400),
  };
}

function quoteOf(item: Item): LoggedQuote {
  checkFormat(item, FORMAT);
  return JSON.parse(item.content.S ?? '');
}

export function quoteLogStore(table: DynamoTable): QuoteLog {
  return {
    async append(quotes) {
      const { searchPage } = SALES_LIMITS;
      for (let first = 0; first < quotes.length; first += searchPage) {
        await table.put(quotes.slice(first, first + searchPage).map(itemOf), AbortSignal.timeout(PATIENCE_MS));
      }
    },

    async read({ route, limit = DEFAULT_PAGE, cursor, newestFirst = false, ...period }) {
      const list = `quotes of ${route}`;
      const last = cursor === undefined ? undefined : decodeCursor(list, cursor, cursorSchema);
      const range = keyRange(period, last, newestFirst);
      if (!range) return { items: [] };

      const share = Math.max(1, Math.floor(limit / SHARDS));
      const readShard = (_: unknown, shard: number): Promise<Item[]> => {
        const input = {
          KeyConditionExpression: 'pk = :pk AND sk BETWEEN :low AND :high',
          ExpressionAttributeValues: {
            ':pk': text(shardKey(route, shard)),
            ':low': text(range[0]),
            ':high': text(range[1]),
          },
          ScanIndexForward: !newestFirst,
        };
        return table.query(input, share);
      };
      const shards = await Promise.all(Array.from({ length: SHARDS }, readShard));

      // The merged order is known only as far as every shard that has more was read.
      const inOrder = (a: Item, b: Item): number => (sortKeyOf(a) < sortKeyOf(b) === newestFirst ? 1 : -1);
      const merged = shards.flat().sort(inOrder);
      const [frontier] = shards.flatMap((items) => items.slice(share - 1)).sort(inOrder);
      if (!frontier) return { items: merged.map(quoteOf) };
      return {
        items: merged.slice(0, merged.indexOf(frontier) + 1).map(quoteOf),
        next: encodeCursor(list, sortKeyOf(frontier)),
      };
    },
  };
}
