// Work is put on a timetable's record, and a job only says to look there. So a repeated or late one does no harm.
import { mapAtOnce } from '../common/batches.ts';
import { show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import { TIMETABLE_LIMITS } from './limits.ts';
import type { TimetableRecord } from './record.ts';
import type { TimetableServices } from './services.ts';

/** A job that nobody has taken on by then is sent again by whoever looks. */
const START_MS = 60_000;
/** Every run replaced by another. With the longest ids, the record stays within DynamoDB's 400 KB. */
const MOST_TODO = 2 * TIMETABLE_LIMITS.runs;
const AT_ONCE = 25;

type Unversioned = Omit<TimetableRecord, 'version'>;

export const subjectOf = (route: string): string => `timetables/${route}`;

export const newWork = (now: number, faults = 0): TimetableRecord['work'] => ({ dueAt: now + START_MS, faults });

/** With these runs to go over. A job that is under way sees that at its next step. */
export function withWork(record: Unversioned, runs: readonly string[], now: number): Unversioned {
  const todo = [...new Set([...record.todo, ...runs])];
  if (todo.length > MOST_TODO) {
    throw new Refusal('unavailable', `the timetable of route ${show(record.id)} is still being applied; try again`);
  }
  const isRunning = record.work?.runner && record.work.dueAt > now;
  return { ...record, todo, error: undefined, work: isRunning ? record.work : newWork(now) };
}

export async function sendJob({ jobQueue }: TimetableServices, record: TimetableRecord | undefined): Promise<void> {
  if (record?.work && !record.work.runner) await jobQueue.send({ kind: 'timetable', id: record.id });
}

/** Has a route's timetable, if it has one, brought up to date with the route and the date, and go over these runs. */
export async function wake(services: TimetableServices, route: string, runs: readonly string[] = []): Promise<void> {
  const record = await services.timetables.records.replace(route, async (stored) =>
    stored && !stored.deleted ? { record: withWork(stored, runs, services.now()) } : undefined,
  );
  await sendJob(services, record);
}

/** For what a request need not fail by, since a later look or the night does it too. */
export async function orLater({ log, metrics }: TimetableServices, route: string, work: Promise<unknown>) {
  await work.catch((error) => {
    log.warn('work on a timetable is left for later', { route, error });
    metrics.count('faults');
  });
}

/** What the schedule does. One timetable's fault doesn't keep the others waiting. It is thrown at the end. */
export async function wakeAll(services: TimetableServices): Promise<void> {
  const faults: unknown[] = [];
  const ids = await services.timetables.ids();
  await mapAtOnce(ids, AT_ONCE, (id) => wake(services, id).catch((fault) => faults.push(fault)));
  if (faults.length > 0) throw new AggregateError(faults, `no job could be started for ${faults.length} timetables`);
}
