import { show } from '../common/input-error.ts';
import { checkPrecondition, type Precondition } from '../common/precondition.ts';
import { Refusal } from '../common/refusal.ts';
import { tagOf } from './catalogue.ts';
import type { RouteRecord } from './record.ts';
import { noSuchRoute } from './records.ts';
import type { CatalogueServices } from './services.ts';

const AT_ONCE = 25;

/** Starts a job that refits the route if it learns, and solves whatever lacks a sound table. */
export async function recompute(
  { solving: { records, jobs } }: CatalogueServices,
  id: string,
  precondition: Precondition = {},
): Promise<RouteRecord> {
  const record = await records.update(id, (stored) => {
    checkPrecondition(precondition, `route ${show(id)}`, tagOf(stored));
    return { work: jobs.newWork({ refit: true }), error: undefined };
  });
  if (!record) throw noSuchRoute(id);
  if (!(await jobs.send(id))) throw new Refusal('unavailable', `the job of route ${show(id)} is delayed; try again`);
  return record;
}

/** One route's fault doesn't keep the others waiting. It is thrown at the end. */
async function forEachRoute({ solving }: CatalogueServices, action: (id: string) => Promise<unknown>): Promise<void> {
  const faults: unknown[] = [];
  let ids = await solving.routes.ids(AT_ONCE);
  while (ids.length > 0) {
    for (const result of await Promise.allSettled(ids.map(action))) {
      if (result.status === 'fulfilled') continue;
      const wasDeleted = result.reason instanceof Refusal && result.reason.code === 'not-found';
      if (!wasDeleted) faults.push(result.reason);
    }
    ids = await solving.routes.ids(AT_ONCE, ids.at(-1));
  }
  if (faults.length > 0) throw new AggregateError(faults, `no job could be started for ${faults.length} of the routes`);
}

/** What the schedule does. */
export function recomputeAll(services: CatalogueServices): Promise<void> {
  return forEachRoute(services, (id) => recompute(services, id));
}

/** Starts every unfinished job anew. Only for when no solver is running, as at the start of a local server. */
export function resumeSolves(services: CatalogueServices): Promise<void> {
  const { records, jobs } = services.solving;
  return forEachRoute(services, async (id) => {
    const record = await records.update(id, ({ work }) => work && { work: jobs.newWork(work) });
    if (record?.work) await jobs.send(id);
  });
}
