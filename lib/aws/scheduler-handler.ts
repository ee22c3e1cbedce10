import type { Context } from 'aws-lambda';
import { recomputeAll, resumeSolves } from '../catalogue/recompute.ts';
import type { Services } from '../sales/services.ts';
import { invoke } from './invocation.ts';

/** Any event from EventBridge, or `{resume: true}` from a local server that has just started. */
export interface SchedulerEvent {
  readonly resume?: boolean;
}

export function schedulerHandler(services: Services) {
  return (event: SchedulerEvent | undefined, context: Context): Promise<void> =>
    invoke(services, context, () => (event?.resume ? resumeSolves(services) : recomputeAll(services)));
}
