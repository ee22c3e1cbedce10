// Departures of format 1 have no pointer on the timeline. A pass over the listing index gives them one, a page at a time.
import { z } from 'zod';
import { Refusal } from '../common/refusal.ts';
import { type Deadline, deadlineIn, MINUTE_MS } from '../common/time.ts';
import { isDeleted } from '../sales/departures/departure.ts';
import { departureOf, listOf } from './departure-item.ts';
import { idIn, pointerOf } from './departure-lists.ts';
import type { DynamoTable } from './dynamo-table.ts';
import { readItem } from './item.ts';

const KEY = { pk: 'upkeep', sk: 'timeline' };
const FORMAT = 1;
const PAGE = 100;
const REQUEST_MS = 10_000;
/** The release before may still be creating departures while this one is deployed, so a second pass follows. */
const DEPLOY_MS = 15 * MINUTE_MS;

const progressSchema = z.object({
  passes: z.int(),
  cursor: z.string().optional(),
  /** When the first departure without a pointer was met. */
  foundAt: z.number().optional(),
});

export class TimelineBackfill {
  private progress: z.infer<typeof progressSchema> = { passes: 0 };

  constructor(
    private readonly table: DynamoTable,
    private readonly now: () => number,
  ) {}

  /** For a reader of the timeline, who does the first pass if the sweep hasn't yet. */
  async require(): Promise<void> {
    if (this.progress.passes === 0) await this.run(deadlineIn(REQUEST_MS));
    if (this.progress.passes === 0)
      throw new Refusal('unavailable', 'the departures of all routes are still being listed; try again');
  }

  /** Any number may run at once: each step can be repeated, and one that is behind only repeats more. */
  async run(deadline: Deadline): Promise<void> {
    const { table } = this;
    const stored = this.isDue() && (await table.get(KEY));
    if (stored) this.progress = readItem(stored, FORMAT, progressSchema);
    while (this.isDue() && !deadline.hasPassed()) {
      const { passes, cursor, foundAt } = this.progress;
      const { items, next } = await table.scanListing(PAGE, cursor);
      const keys = items.filter(({ listPk }) => String(listPk).startsWith(listOf('')));
      const found = (await table.getAll(keys)).flatMap((item, i) =>
        item ? departureOf(idIn(String(keys[i].listSk)), item) : [],
      );
      const pointers = found.flatMap((departure) =>
        isDeleted(departure) || departure.placed ? [] : pointerOf(departure),
      );
      await table.put(pointers);
      const progress = {
        passes: next ? passes : passes + 1,
        cursor: next,
        foundAt: foundAt ?? (pointers.length > 0 ? this.now() : undefined),
      };
      await table.put([{ ...KEY, format: FORMAT, ...progress }]);
      this.progress = progress;
    }
  }

  private isDue(): boolean {
    const { passes, foundAt } = this.progress;
    return passes === 0 || (passes === 1 && foundAt !== undefined && this.now() > foundAt + DEPLOY_MS);
  }
}
