import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ScheduledEvent } from 'aws-lambda';
import { DAY_MS, HOUR_MS } from '../../lib/common/time.ts';
import { RECOMPUTE_HOUR_UTC } from '../functions.ts';

/** Whether the daily hour has come since `last`. A machine that was off or asleep at that hour catches up, once. */
export function isDue(last: Date, now: Date): boolean {
  const day = (instant: Date): number => Math.floor((instant.getTime() - RECOMPUTE_HOUR_UTC * HOUR_MS) / DAY_MS);
  return day(now) !== day(last);
}

/** What an EventBridge rule sends. */
export function scheduledEvent(now: Date): ScheduledEvent {
  return {
    version: '0',
    id: randomUUID(),
    'detail-type': 'Scheduled Event',
    source: 'aws.events',
    account: '000000000000',
    time: now.toISOString().replace(/\.\d+Z$/, 'Z'),
    region: 'us-east-1',
    resources: ['arn:aws:events:us-east-1:000000000000:rule/fareline'],
    detail: {},
  };
}

/** Does the work now, and again after each pause, until the signal ends it. */
export async function repeat(pauseMs: number, signal: AbortSignal, work: () => Promise<unknown>): Promise<void> {
  while (!signal.aborted) {
    await work();
    await sleep(pauseMs, undefined, { signal }).catch(() => {});
  }
}
