// Removes the objects that nothing has named for longer than a backup of the table reaches. Objects are shared by their
// content, so only a look at all routes can tell. Each look notes since when an object has been found unused.
import { z } from 'zod';
import { mapAtOnce } from '../common/batches.ts';
import { DAY_MS } from '../common/time.ts';
import { unlessDeleted } from './records.ts';
import type { CatalogueServices } from './services.ts';
import { tableNameOf } from './solver-job.ts';
import { allRouteIds, type ObjectStore } from './stores.ts';

/** A backup reaches back 35 days, and takes a while to restore. */
const KEEP_MS = 37 * DAY_MS;
const AT_ONCE = 16;
/** In each store, beside its objects. */
const NOTES = 'unused';

/** For each object: when it was found unused, and when it had last been written then. */
const notesSchema = z.object({
  format: z.literal(1),
  unused: z.record(z.string(), z.object({ since: z.number(), writtenAt: z.number() })),
});

type Notes = z.output<typeof notesSchema>['unused'];

async function readNotes(store: ObjectStore): Promise<Notes> {
  const text = new TextDecoder().decode(await store.get(NOTES));
  try {
    return notesSchema.parse(JSON.parse(text)).unused;
  } catch {
    // Without notes, everything is only kept for longer.
    return {};
  }
}

/** Gives how many it has removed. */
export async function removeUnused(
  store: ObjectStore,
  used: ReadonlySet<string | undefined>,
  now: number,
): Promise<number> {
  const noted = await readNotes(store);
  const unused: Notes = {};
  const overdue: string[] = [];
  for (const { name, writtenAt } of await store.list()) {
    if (used.has(name) || !/^[0-9a-f]{64}/.test(name)) continue;
    // One that has been written again was in use again, if only between two looks.
    const since = noted[name]?.writtenAt === writtenAt ? noted[name].since : now;
    if (now - since > KEEP_MS) overdue.push(name);
    else unused[name] = { since, writtenAt };
  }
  await store.put(NOTES, Buffer.from(JSON.stringify({ format: 1, unused })));
  await mapAtOnce(overdue, AT_ONCE, async (name) => {
    // The list is a while old by now, and an upload of the same content may have come since.
    const [object] = await store.list(name);
    if (object?.writtenAt === noted[name].writtenAt) await store.delete(name);
  });
  return overdue.length;
}

/** Keeps the document of every revision of every route, and each route's tables in use or on their way. */
export async function removeUnusedOfRoutes({ solving, now, log }: CatalogueServices): Promise<void> {
  const { routes, documentStore, tableStore } = solving;
  const [documents, tables] = [new Set<string>(), new Set<string | undefined>()];
  await mapAtOnce(await allRouteIds(routes), AT_ONCE, async (id) => {
    const record = unlessDeleted(await routes.read(id));
    if (!record) return;
    const { latest, firstRevision, table } = record;
    const earlier = await routes.archived(id, { newest: latest.revision - 1, oldest: firstRevision });
    for (const { document } of [latest, ...earlier]) documents.add(document);
    tables.add(table?.name).add(tableNameOf(latest.document));
  });
  const removed = {
    documents: await removeUnused(documentStore, documents, now()),
    tables: await removeUnused(tableStore, tables, now()),
  };
  log.info('removed what was unused', removed);
}
