// Reading and changing a timetable. Its departures are left to the job.
import { isDeepStrictEqual } from 'node:util';
import type { StoredRoute } from '../catalogue/catalogue.ts';
import { ifLost } from '../catalogue/documents.ts';
import type { RouteRecord } from '../catalogue/record.ts';
import { changeOf, type NewEvent } from '../common/event.ts';
import { show } from '../common/input-error.ts';
import { checkPrecondition, type Edit } from '../common/precondition.ts';
import { Refusal } from '../common/refusal.ts';
import { randomNonce } from '../sales/nonce.ts';
import { checkRuns, reserve, sizeOf } from './check.ts';
import { claim, ownership } from './claims.ts';
import { NO_CHANGES, type TimetableRecord } from './record.ts';
import { todayIn } from './runs.ts';
import type { TimetableServices } from './services.ts';
import type { Run, Timetable } from './timetable.ts';
import { orLater, sendJob, subjectOf, wake, withWork } from './work.ts';

export interface StoredTimetable {
  readonly record: TimetableRecord;
  readonly timetable: Timetable;
}

/** A timetable ends with its route, whatever its own record says. */
export const isInForce = (record: TimetableRecord | undefined, route: RouteRecord | undefined): boolean =>
  record !== undefined && !record.deleted && record.routeSince === route?.firstRevision;

export const tagOf = ({ revision }: TimetableRecord): string => String(revision);

export const noTimetable = (route: string): Refusal =>
  new Refusal('not-found', `route ${show(route)} has no timetable`);

/** It sends a lost job again. */
export async function findTimetable(services: TimetableServices, id: string): Promise<StoredTimetable | undefined> {
  const { records, documents } = services.timetables;
  const [route, record] = await Promise.all([services.solving.records.require(id), records.load(id)]);
  if (!record || !isInForce(record, route)) return undefined;
  if (record.work && record.work.dueAt <= services.now()) await orLater(services, id, wake(services, id));
  return { record, timetable: await documents.get(record.document) };
}

function editEvent(
  route: string,
  at: number,
  actor: string,
  before: Timetable | undefined,
  after: Timetable,
): NewEvent {
  const change = changeOf({ ...before, source: undefined }, { ...after, source: undefined });
  return { at, actor, type: before ? 'timetable.changed' : 'timetable.created', subject: subjectOf(route), change };
}

/** The ids of the runs in `runs` that `others` lacks, or has otherwise. */
function unlike(runs: readonly Run[], others: readonly Run[]): string[] {
  const byId = new Map(others.map((run) => [run.id, run]));
  return runs.flatMap((run) => (isDeepStrictEqual(run, byId.get(run.id)) ? [] : run.id));
}

/** Takes from a timetable the runs that other routes have taken over. */
export async function release(services: TimetableServices, id: string, actor: string): Promise<void> {
  const { documents } = services.timetables;
  const record = await services.timetables.records.replace(id, async (stored) => {
    if (!stored || stored.deleted) return undefined;
    const [before, at] = [await documents.get(stored.document), services.now()];
    const ids = before.runs.map((run) => run.id);
    const { elsewhere } = await ownership(services, id, ids);
    if (elsewhere.size === 0) return undefined;
    const after = { ...before, runs: before.runs.filter((run) => !elsewhere.has(run.id)) };
    await reserve(services, id, sizeOf(after, todayIn('UTC', at)));
    const next = { ...stored, revision: stored.revision + 1, document: await documents.put(after) };
    // A job that is under way may still write them, and must then have their new route go over them again.
    const record = stored.work ? withWork(next, [...elsewhere.keys()], at) : next;
    return { record, event: editEvent(id, at, actor, before, after) };
  });
  await sendJob(services, record);
}

/** Replaces a route's timetable by what `rewrite` makes of it, and starts its job. Gives its ETag. */
export async function editTimetable(
  services: TimetableServices,
  id: string,
  { actor, precondition = {} }: Edit,
  rewrite: (current: Timetable | undefined, route: StoredRoute) => Timetable,
): Promise<string> {
  const { documents } = services.timetables;
  const nonce = randomNonce(services);
  let [gained, revision] = [[] as string[], 0];

  const record = await services.timetables.records.replace(id, async (stored) => {
    if (stored?.nonce === nonce) return undefined;
    const route = await services.catalogue.get(id);
    // An upload must be able to replace a document that is lost.
    const last = stored && !stored.deleted ? await documents.get(stored.document).catch(ifLost) : undefined;
    const live = isInForce(stored, route) ? stored : undefined;
    checkPrecondition(precondition, `the timetable of route ${show(id)}`, live && tagOf(live));
    const [before, at] = [live && last, services.now()];
    const after = rewrite(before, route);
    checkRuns(route.route, after.runs);
    const isSame = isDeepStrictEqual(before, after);
    revision = (stored?.revision ?? 0) + Number(!isSame);
    const changes = live?.work ? live.changes : NO_CHANGES;
    if (live && isSame) return { record: withWork({ ...live, changes }, [], at) };

    const had = new Set(before?.runs.map((run) => run.id));
    gained = after.runs.flatMap((run) => (had.has(run.id) ? [] : run.id));
    await reserve(services, id, sizeOf(after, todayIn(route.route.timeZone, at)));
    const [document] = await Promise.all([documents.put(after), claim(services, id, gained)]);
    const next = {
      ...(stored ?? { id, filled: 0, through: 0, todo: [], untold: NO_CHANGES }),
      ...{ deleted: undefined, routeSince: route.firstRevision, revision, document, nonce, changes },
    };
    const touched = [...gained, ...unlike(after.runs, last?.runs ?? []), ...unlike(last?.runs ?? [], after.runs)];
    return { record: withWork(next, touched, at), event: editEvent(id, at, actor, before, after) };
  });

  // The job would do it too, but by then the caller may have read the other timetable.
  const takeGained = async (): Promise<void> => {
    for (const loser of (await ownership(services, id, gained)).losers) await release(services, loser, actor);
  };
  await orLater(services, id, takeGained());
  await orLater(services, id, sendJob(services, record));
  return String(revision);
}

export function putTimetable(services: TimetableServices, id: string, given: Timetable, editor: Edit): Promise<string> {
  return editTimetable(services, id, editor, (current) => {
    const { daysAhead, runs, source = current?.source } = given;
    return { daysAhead, runs, ...(source && { source }) };
  });
}
