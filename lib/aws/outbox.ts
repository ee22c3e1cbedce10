// The write that makes a change also adds its event to the item's `outbox`. The event is then copied to the feed, and
// taken out again. If the process dies in between, the item is due, and the sweep does the rest.
import { z } from 'zod';
import type { EventFeed, NewEvent } from '../common/event.ts';
import type { Log, Metrics } from '../common/telemetry.ts';
import { dueAttributes } from './due.ts';
import type { DynamoTable, Update } from './dynamo-table.ts';
import { pendingEventSchema } from './event-feed.ts';
import { damaged, type Key, parsed } from './item.ts';
import type { Placeholders } from './placeholders.ts';

/** The writer has this long to itself. */
const GRACE_MS = 10_000;
/** Events that wait in one item: with the largest, it leaves the largest departure within its 400 KB. */
export const MOST_WAITING = 5;

const outboxSchema = z.set(z.string()).optional();

interface Parts {
  readonly table: DynamoTable;
  readonly feed: EventFeed;
  readonly log: Log;
  readonly metrics: Metrics;
}

export class Outbox {
  readonly table: DynamoTable;

  constructor(private readonly parts: Parts) {
    this.table = parts.table;
  }

  /** The table's `update`, with the event of its change if it has one. */
  async update(key: Key, build: (p: Placeholders) => Update, event?: NewEvent): Promise<boolean> {
    if (!event) return this.table.update(key, build);
    const own = new Set([JSON.stringify(await this.parts.feed.prepare(event))]);
    const written = await this.table.update(key, (p) => {
      const { when, set = [], remove } = build(p);
      const { duePk, dueSk } = dueAttributes(event.at + GRACE_MS);
      const hasRoom = `(attribute_not_exists(outbox) OR size(outbox) < ${p.value(MOST_WAITING)})`;
      const due = [`duePk = ${p.value(duePk)}`, `dueSk = if_not_exists(dueSk, ${p.value(dueSk)})`];
      return { when: [...when, hasRoom], set: [...set, ...due], remove, add: [`outbox ${p.value(own)}`] };
    });
    try {
      // A write that failed may have met a full outbox, or its own first try.
      if (!written || !(await this.send(key, own))) await this.deliver(key);
    } catch (error) {
      this.parts.log.warn('an event is left to the sweep', { type: event.type, error });
      this.parts.metrics.count('faults');
    }
    return written;
  }

  /** Publishes what waits in an item, which is then no longer due unless it is `unfinished`. */
  async deliver(key: Key): Promise<void> {
    const item = await this.table.get(key);
    if (!item?.duePk) return;
    const { data: waiting, error } = outboxSchema.safeParse(item.outbox);
    if (error) throw damaged(key, 'its outbox is not a set of texts');
    if (!(await this.send(key, waiting)) && waiting) {
      await this.table.update(key, (p) => ({ when: ['attribute_exists(pk)'], delete: [`outbox ${p.value(waiting)}`] }));
    }
  }

  /** False if the item has more to do than these events. */
  private async send(key: Key, waiting: ReadonlySet<string> | undefined): Promise<boolean> {
    const events = [...(waiting ?? [])].map((text) => pendingEventSchema.parse(parsed(text)));
    for (const event of events.sort((a, b) => a.at - b.at)) await this.parts.feed.publish(event);
    return this.table.update(key, (p) => {
      const noOthers = waiting ? `outbox = ${p.value(waiting)}` : 'attribute_not_exists(outbox)';
      const when = ['attribute_exists(duePk)', noOthers, 'attribute_not_exists(unfinished)'];
      return { when, remove: ['outbox', 'duePk', 'dueSk'] };
    });
  }
}
