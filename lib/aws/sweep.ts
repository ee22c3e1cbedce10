// Once a minute: whatever a request left unfinished when it died, and the slow upkeep of the table.
import { z } from 'zod';
import { mapAtOnce } from '../common/batches.ts';
import { DAY_MS, type Deadline, deadlineIn } from '../common/time.ts';
import { removeDeadDetails } from '../sales/bookings/upkeep.ts';
import { clearCancelled } from '../sales/departures/cancel.ts';
import { sweepOrder } from '../sales/orders/lifecycle.ts';
import type { Services } from '../sales/services.ts';
import { departureIdOf } from './departure-item.ts';
import { idIn, listKeys } from './departure-lists.ts';
import { dueItems } from './due.ts';
import { type Key, readItem } from './item.ts';
import { ORDER_PREFIX } from './order-store.ts';
import type { Outbox } from './outbox.ts';
import type { TimelineBackfill } from './timeline-backfill.ts';

const SWEEP_MS = 45_000;
const PAGE = 100;
const AT_ONCE = 10;

const CLEANED = { pk: 'upkeep', sk: 'details' };
const CLEANED_FORMAT = 1;
const cleanedSchema = z.object({ through: z.string() });

export function sweeper(services: Services, outbox: Outbox, backfill: TimelineBackfill): () => Promise<void> {
  const { table } = outbox;

  /** One item's fault keeps no other waiting. */
  const report = (item: string) => (error: unknown) => {
    services.log.error('the sweep could not finish an item', { item, error });
    services.metrics.count('faults');
  };

  async function finish(key: Key, deadline: Deadline): Promise<void> {
    if (key.pk.startsWith(ORDER_PREFIX)) return sweepOrder(services, key.sk);
    await outbox.deliver(key);
    const departure = departureIdOf(key);
    if (departure !== undefined) await clearCancelled(services, departure, deadline);
  }

  async function finishDue(deadline: Deadline): Promise<void> {
    const seen = new Set<string>();
    const nameOf = ({ pk, sk }: Key): string => `${pk} / ${sk}`;
    while (!deadline.hasPassed()) {
      // The index may still list those that were just finished, and goes on listing those that fail.
      const due = (await dueItems(table, services.now(), seen.size + PAGE)).filter((key) => !seen.has(nameOf(key)));
      if (due.length === 0) return;
      await mapAtOnce(due, AT_ONCE, async (key) => {
        seen.add(nameOf(key));
        if (!deadline.hasPassed()) await finish(key, deadline).catch(report(nameOf(key)));
      });
    }
  }

  /** Visits each departure once, a day after it left. */
  async function cleanDeparted(deadline: Deadline): Promise<void> {
    const stored = await table.get(CLEANED);
    let through = stored && readItem(stored, CLEANED_FORMAT, cleanedSchema).through;
    while (!deadline.hasPassed()) {
      const keys = await listKeys(table, { before: services.now() - DAY_MS }, AT_ONCE, through);
      if (keys.length === 0) return;
      await Promise.all(keys.map(idIn).map((id) => removeDeadDetails(services, id).catch(report(id))));
      through = keys.at(-1);
      await table.put([{ ...CLEANED, format: CLEANED_FORMAT, through }]);
    }
  }

  return async () => {
    const deadline = deadlineIn(SWEEP_MS);
    await finishDue(deadline);
    await backfill.run(deadline);
    await cleanDeparted(deadline);
  };
}
