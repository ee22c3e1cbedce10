import { randomUUID } from 'node:crypto';
import { InputError } from '../common/input-error.ts';
import type { Attempt } from '../common/job.ts';
import { solve } from '../pricing/solve.ts';
import { TABLE_FORMAT_VERSION } from '../pricing/table-format.ts';
import type { Route } from '../route/schema.ts';
import type { StoredRoute } from './catalogue.ts';
import { LostDocument } from './documents.ts';
import { outlineOf } from './outline.ts';
import type { RouteRecord, TablePointer, Work } from './record.ts';
import type { CatalogueServices } from './services.ts';
import { readTable } from './tables.ts';

/** Kept back from the function's time, to store the table or to record the failure. */
const CLOSING_MS = 30_000;
/** No more than the queue tries a job. */
const MOST_FAULTS = 3;

/** Learns from a route's quotes. It may publish a revision, whose own job then takes over. */
export type Refit = (stored: StoredRoute) => Promise<unknown>;

export interface Invocation extends Attempt {
  readonly refit?: Refit;
}

/** The solver's own failure, which another try would not mend. The message is for the operator. */
class SolveFailure extends Error {
  override readonly name = 'SolveFailure';
}

export const tableNameOf = (document: string): string => `${document}-${TABLE_FORMAT_VERSION}`;

async function solveInTime(route: Route, now: () => number, deadline: number): Promise<Uint8Array> {
  const stop = new AbortController();
  // Not a timer: a busy solver may never let one fire.
  const onProgress = (share: number): void => {
    if (share < 1 && now() > deadline) stop.abort();
  };
  try {
    return (await solve(route, { signal: stop.signal, onProgress })).toBytes();
  } catch (cause) {
    if (cause instanceof InputError) throw new SolveFailure(cause.message, { cause });
    const what = stop.signal.aborted ? 'ran out of time; choose an occupancy with fewer states' : 'failed; see its log';
    throw new SolveFailure(`the solver ${what}`, { cause });
  }
}

/** Sees to it that a revision has a sound table, and points the route at that, unless it has moved on. */
async function provideTable(
  { solving: { records, documents, tableStore }, now, log, metrics }: CatalogueServices,
  id: string,
  { revision, document }: Pick<TablePointer, 'revision' | 'document'>,
  deadline: number,
): Promise<void> {
  const name = tableNameOf(document);
  const found = await readTable(tableStore, name);
  if (!found) {
    // Marked, so that a failure shows, and so that the API doesn't ask for a second job.
    await records.update(id, ({ table }) =>
      table?.name === name && !table.lost ? { table: { ...table, lost: true } } : undefined,
    );
    const startedAt = now();
    const bytes = await solveInTime(await documents.get(document), now, deadline);
    await tableStore.put(name, bytes);
    log.info('solved', { route: id, revision, bytes: bytes.length, milliseconds: now() - startedAt });
    metrics.count('solves');
  }
  const outline = outlineOf(found?.market.route ?? (await documents.get(document)));
  await records.update(id, ({ table, firstRevision }) => {
    const isForward = revision >= (table?.revision ?? firstRevision);
    const isThere = table?.revision === revision && table.name === name && !table.lost && table.outline;
    return isForward && !isThere ? { table: { revision, document, name, outline } } : undefined;
  });
}

/** Gives the reason if the latest revision can't be solved. The last good table is then checked in its place. */
async function provideTables(
  services: CatalogueServices,
  record: RouteRecord,
  deadline: number,
): Promise<string | undefined> {
  const { id, latest, table } = record;
  let failure: string | undefined;
  for (const wanted of table && table.revision < latest.revision ? [latest, table] : [latest]) {
    try {
      await provideTable(services, id, wanted, deadline);
      break;
    } catch (error) {
      if (!(error instanceof SolveFailure || error instanceof LostDocument)) throw error;
      services.log.error('a solve failed', { route: id, revision: wanted.revision, error });
      services.metrics.count('failedSolves');
      failure ??= error instanceof LostDocument ? 'its stored document is lost; upload the route again' : error.message;
    }
  }
  return failure;
}

async function refitIfDue(services: CatalogueServices, { id, learn, work }: RouteRecord, refit?: Refit): Promise<void> {
  if (!learn || !work?.refit) return;
  try {
    await refit?.(await services.catalogue.get(id));
  } catch (error) {
    services.log.error('a refit failed, so the route stays as it is', { route: id, error });
    services.metrics.count('failedRefits');
  }
}

/** Does the work that a route's record asks for, if nobody else has taken it on. Throws only where a retry may help. */
export async function runSolverJob(services: CatalogueServices, id: string, invocation: Invocation): Promise<void> {
  const { records, jobs, map } = services.solving;
  const dueAt = services.now() + invocation.remainingMs;
  const turn = randomUUID();
  const isMine = (record: RouteRecord | undefined): record is RouteRecord => record?.work?.turn === turn;

  let first: Work | undefined;
  const claimed = await records.update(id, ({ work }) => {
    first ??= work;
    // A job takes over from its own earlier try, but not from a twin that has come between its read and its write.
    const isEarlierTry = work?.runner === invocation.id && work.turn === first?.turn;
    return work && (work.runner === undefined || isEarlierTry)
      ? { work: { ...work, runner: invocation.id, turn, dueAt } }
      : undefined;
  });
  if (!isMine(claimed)) return;
  try {
    await refitIfDue(services, claimed, invocation.refit);
    const record = await records.read(id);
    if (!isMine(record)) return;
    // Its upload may have died before it got there, and a route that is ready must be found.
    await map.follow([id]);
    const error = await provideTables(services, record, dueAt - CLOSING_MS);
    await records.update(id, (latest) => (isMine(latest) ? { work: undefined, error } : undefined));
  } catch (fault) {
    const faults = (claimed.work?.faults ?? 0) + 1;
    const outcome =
      faults < MOST_FAULTS
        ? { work: jobs.newWork({ faults }) }
        : { work: undefined, error: 'storage kept failing during the solve; recompute to try again' };
    if (!outcome.work) services.metrics.count('failedSolves');
    await records.update(id, (latest) => (isMine(latest) ? outcome : undefined));
    throw fault;
  }
}
