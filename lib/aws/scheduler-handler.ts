import type { Context } from 'aws-lambda';
import { recomputeAll, resumeSolves } from '../catalogue/recompute.ts';
import { NETWORK_JOB } from '../network/records.ts';
import { wakeAll } from '../timetables/work.ts';
import { invoke } from './invocation.ts';
import type { WiredServices } from './wiring.ts';

/** Any event that says neither is the night's. */
export interface SchedulerEvent {
  /** Every minute. */
  readonly sweep?: boolean;
  /** From a local server that has just started. */
  readonly resume?: boolean;
}

export function schedulerHandler(services: WiredServices) {
  return (event: SchedulerEvent | undefined, context: Context): Promise<void> =>
    invoke(services, context, () => {
      if (event?.sweep) return services.sweep();
      return wakeAll(services)
        .finally(() => (event?.resume ? resumeSolves(services) : recomputeAll(services)))
        .finally(() => services.jobQueue.send(NETWORK_JOB));
    });
}
