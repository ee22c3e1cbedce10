// A feed is a partition whose sort keys count up without a gap. An event takes its place by a conditional put of the
// next number, so none ever lands behind a reader. Each event goes into the feed of all, that of its subject and, if a
// booking site may hear of it, that for sales: an index would be cheaper, but may show a later event before an earlier.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { Contention } from '../common/contention.ts';
import { EVENT_DAYS, type Event, type EventFeed, isForSales, type NewEvent } from '../common/event.ts';
import { decodeCursor, encodeCursor } from '../common/page.ts';
import { DAY_MS } from '../common/time.ts';
import type { DynamoTable } from './dynamo-table.ts';
import { expiryAt, type Item, parsed, readItem } from './item.ts';
import { TABLE_SCHEMA } from './table-schema.ts';

const FORMAT = 1;
const [ALL, FOR_SALES] = ['events', 'events#sales'];
const LAST_PLACE = 1e12 - 1;
const KEEP_MS = EVENT_DAYS * DAY_MS;
/** Bounds a read that passes over expired events, or those that its caller may not see. */
const MOST_QUERIES = 20;

const fields = z.record(z.string(), z.unknown());
const eventSchema = z.object({
  id: z.string(),
  at: z.number(),
  type: z.string(),
  actor: z.string(),
  subject: z.string(),
  change: z.object({ before: fields, after: fields }).optional(),
});
export const pendingEventSchema = eventSchema.extend({ after: z.array(z.int()) });
const itemSchema = z.object({ content: z.preprocess(parsed, eventSchema) });
/** The place of the last event that was read, and its time. */
const cursorSchema = z.tuple([z.int().min(0).max(LAST_PLACE), z.number()]);

const feedOf = (subject: string): string => `events#/${subject}`;
const feedsOf = (event: NewEvent): string[] => [ALL, feedOf(event.subject), ...(isForSales(event) ? [FOR_SALES] : [])];
const sortKey = (place: number): string => String(place).padStart(12, '0');
const eventOf = (item: Item): Event => readItem(item, FORMAT, itemSchema).content;

export function eventFeed(table: DynamoTable, now: () => number, contention = new Contention('the feed')): EventFeed {
  async function lengthOf(feed: string): Promise<number> {
    const [last] = await table.query({ partition: feed, descending: true, limit: 1 });
    return last ? Number(last.sk) : 0;
  }

  /** Whoever takes a place has looked at every one since `after`, so no event gets two. */
  function append(feed: string, event: Event, after: number): Promise<true> {
    const content = {
      format: FORMAT,
      content: JSON.stringify(event),
      [TABLE_SCHEMA.timeToLive]: expiryAt(event.at + KEEP_MS),
    };
    let seen = after;
    return contention.settle(feed, async (losses) => {
      if (losses > 0) {
        const later = await table.query({ partition: feed, between: [sortKey(seen + 1), sortKey(LAST_PLACE)] });
        if (later.some((item) => eventOf(item).id === event.id)) return true;
        seen = Number(later.at(-1)?.sk ?? seen);
      }
      const item = { pk: feed, sk: sortKey(seen + 1), ...content };
      return (await table.putIf(item, () => 'attribute_not_exists(pk)')) || undefined;
    });
  }

  return {
    async prepare(event) {
      return { id: randomUUID(), ...event, after: await Promise.all(feedsOf(event).map(lengthOf)) };
    },

    async publish({ after, ...event }) {
      const appends = feedsOf(event).map((feed, i) => append(feed, event, after[i]));
      await Promise.allSettled(appends);
      await Promise.all(appends);
    },

    async read({ subject, forSales, newestFirst: descending, cursor, limit }) {
      const feed = subject === undefined ? (forSales ? FOR_SALES : ALL) : feedOf(subject);
      const list = descending ? `${feed}, newest first` : feed;
      const oldest = now() - KEEP_MS;
      let [place, at] = cursor ? decodeCursor(list, cursor, cursorSchema) : [descending ? LAST_PLACE : 0, 0];
      // A feed whose events have all been deleted counts from 1 again.
      if (!descending && place > 0 && at < oldest) {
        const last = await table.get({ pk: feed, sk: sortKey(place) });
        if (!last || eventOf(last).at !== at) place = 0;
      }

      const items: Event[] = [];
      let isAtEnd = false;
      for (let queries = 0; !isAtEnd && items.length < limit && queries < MOST_QUERIES; queries++) {
        const [low, high] = descending ? [0, Math.max(0, place - 1)] : [Math.min(place + 1, LAST_PLACE), LAST_PLACE];
        const wanted = limit - items.length;
        const between = [sortKey(low), sortKey(high)] as const;
        const found = await table.query({ partition: feed, between, descending, limit: wanted });
        for (const item of found) {
          const event = eventOf(item);
          if (event.at >= oldest && (!forSales || isForSales(event))) items.push(event);
          [place, at] = [Number(item.sk), event.at];
        }
        isAtEnd = found.length < wanted || (descending === true && place === 1);
      }
      return { items, next: descending && isAtEnd ? undefined : encodeCursor(list, [place, at]) };
    },
  };
}
