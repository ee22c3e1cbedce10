// The job that brings a route's departures in line with its timetable, a step at a time. Each write of the record ends
// one step and begins the next, so the job can be cut off anywhere.

import type { StoredRoute } from '../catalogue/catalogue.ts';
import { LostDocument } from '../catalogue/documents.ts';
import { shapeOf } from '../catalogue/record.ts';
import { removeUnused } from '../catalogue/unused.ts';
import type { Replacement } from '../common/cached-records.ts';
import { fingerprint } from '../common/fingerprint.ts';
import { InputError } from '../common/input-error.ts';
import type { Attempt } from '../common/job.ts';
import { timesOfRoute } from '../route/stop-times.ts';
import { randomNonce } from '../sales/nonce.ts';
import { checkRuns, reserve } from './check.ts';
import { isInForce } from './edit.ts';
import { type Changes, NO_CHANGES, type Step, type TimetableRecord } from './record.ts';
import { LATEST_START_DAYS, todayIn } from './runs.ts';
import type { TimetableServices } from './services.ts';
import { applyStep, type Plan, runsOf } from './step.ts';
import { newWork, sendJob, subjectOf, wake } from './work.ts';

/** Runs times dates: a few seconds of writes. */
const STEP_SLOTS = 2_000;
const STEP_NONCE_LENGTH = 6;
/** With less of the function's time left, the next step is left to another job. */
const CLOSING_MS = 120_000;
/** The queue tries a job at least so often. */
const MOST_FAULTS = 3;

interface Outlook extends Plan {
  readonly basis: number;
  /** Also where the route is deleted. */
  readonly runIds: readonly string[];
}

const sum = (a: Changes, b: Changes): Changes => ({
  created: a.created + b.created,
  moved: a.moved + b.moved,
  removed: a.removed + b.removed,
});

const basisOf = (daysAhead: number, { route, firstRevision }: StoredRoute): number =>
  fingerprint(JSON.stringify([daysAhead, firstRevision, route.timeZone, shapeOf(route), timesOfRoute(route)]));

async function outlookOf({ catalogue, timetables, now }: TimetableServices, record: TimetableRecord): Promise<Outlook> {
  const { id, document } = record;
  const [found, { daysAhead, runs }] = await Promise.all([catalogue.find(id), timetables.documents.get(document)]);
  const route = isInForce(record, found) ? found : undefined;
  const today = todayIn(route?.route.timeZone ?? 'UTC', now());
  const basis = route ? basisOf(daysAhead, route) : 0;
  return {
    id,
    route,
    runs: route ? runs : [],
    today,
    until: today + daysAhead,
    basis,
    runIds: runs.map((run) => run.id),
  };
}

/** With the step that is to be done now, if any is left. */
function withNextStep(stored: TimetableRecord, outlook: Outlook, nonce: string): TimetableRecord {
  const { route, runs, today, until, basis, runIds } = outlook;
  let record = { ...stored, through: Math.max(stored.through, until) };
  if (basis !== stored.basis) {
    if (route) checkRuns(route.route, runs);
    record = { ...record, basis, filled: until, todo: [...new Set([...record.todo, ...runIds])] };
  }
  const { step, todo, filled, through } = record;
  const earliest = today - LATEST_START_DAYS;
  if (step) return record;
  if (todo.length > 0) {
    const count = Math.ceil(STEP_SLOTS / (through - earliest + 1));
    const next = { nonce, runs: todo.slice(0, count), first: earliest, last: through };
    return { ...record, step: next, todo: todo.slice(count) };
  }
  if (filled >= until || runs.length === 0) return record;
  const first = Math.max(filled + 1, earliest);
  const last = Math.min(until, first + Math.floor(STEP_SLOTS / runs.length));
  return { ...record, step: { nonce, first, last }, filled: last };
}

/** The job's last write, which holds its one event. */
function ended(
  record: TimetableRecord,
  at: number,
  end: { error?: string; deleted?: boolean },
): Replacement<TimetableRecord> {
  const { created, moved, removed } = record.untold;
  const type = end.deleted ? 'timetable.deleted' : 'timetable.applied';
  const event = {
    at,
    type,
    actor: 'timetable',
    subject: subjectOf(record.id),
    change: { before: {}, after: record.untold },
  };
  return {
    record: { ...record, ...end, work: undefined, untold: NO_CHANGES },
    event: end.deleted || created + moved + removed > 0 ? event : undefined,
  };
}

/** Why no further try would help. Any other fault is thrown again. */
function failureOf(fault: unknown): string {
  if (fault instanceof InputError) return `it no longer fits its route: ${fault.message}`;
  if (fault instanceof LostDocument) return 'a stored document is lost; upload the route and its timetable again';
  throw fault;
}

/** Does the work that a timetable's record asks for, if nobody else has taken it on. Throws where a retry may help. */
export async function applyTimetable(services: TimetableServices, id: string, attempt: Attempt): Promise<void> {
  const { now, log, metrics } = services;
  const { records } = services.timetables;
  const runner = { job: attempt.id, turn: randomNonce(services) };
  const dueAt = now() + attempt.remainingMs;
  const isMine = (record?: TimetableRecord): boolean => record?.work?.runner?.turn === runner.turn;
  // Another try of the same job follows one that died.
  const isFree = ({ work }: TimetableRecord): boolean =>
    work !== undefined && ((work.runner?.job ?? runner.job) === runner.job || work.dueAt <= now());

  let outlook: Outlook | undefined;
  let last: { step: Step; runs: string[]; changes: Changes } | undefined;
  let isOvertaken = false;

  function failed(record: TimetableRecord, error: string, fault: unknown): Replacement<TimetableRecord> {
    log.error('a timetable could not be applied', { route: id, error: fault });
    metrics.count('faults');
    return ended(record, now(), { error });
  }

  async function advance(stored: TimetableRecord | undefined): Promise<Replacement<TimetableRecord> | undefined> {
    isOvertaken = !isMine(stored);
    if (!stored || (isOvertaken && (last || !isFree(stored)))) return undefined;
    let record: TimetableRecord = { ...stored, work: { runner, dueAt, faults: stored.work?.faults ?? 0 } };
    if (last && stored.step?.nonce === last.step.nonce) {
      const [changes, untold] = [sum(stored.changes, last.changes), sum(stored.untold, last.changes)];
      record = { ...record, step: undefined, changes, untold, work: { runner, dueAt, faults: 0 } };
    }
    try {
      outlook = await outlookOf(services, record);
      record = withNextStep(record, outlook, randomNonce(services, STEP_NONCE_LENGTH));
    } catch (fault) {
      return failed(record, failureOf(fault), fault);
    }
    const isLate = last && now() > dueAt - CLOSING_MS;
    if (record.step) return { record: isLate ? { ...record, work: newWork(now()) } : record };
    if (outlook.route) return ended(record, now(), {});
    await reserve(services, id, 0);
    return ended(record, now(), { deleted: true });
  }

  try {
    let record = await records.replace(id, advance);
    while (record?.step && outlook && isMine(record)) {
      const { step } = record;
      last = { step, runs: runsOf(outlook, step), changes: await applyStep(services, outlook, step) };
      record = await records.replace(id, advance);
    }
    // Whoever took over may have been ahead of this job's last writes.
    if (last) await (isOvertaken ? wake(services, id, last.runs) : sendJob(services, record));
  } catch (fault) {
    await records.replace(id, async (stored) => {
      if (!stored?.work || (stored.work.runner && !isMine(stored))) return undefined;
      const faults = stored.work.faults + 1;
      if (faults < MOST_FAULTS) return { record: { ...stored, work: newWork(now(), faults) } };
      return failed(stored, 'storage kept failing; it is tried again each night, or when it is uploaded again', fault);
    });
    throw fault;
  }
}

/** Of the documents that no timetable has had for a long time. */
export async function removeUnusedOfTimetables({ timetables, now }: TimetableServices): Promise<void> {
  const records = await timetables.records.loadAll(await timetables.ids());
  await removeUnused(timetables.documentStore, new Set(records.map((record) => record?.document)), now());
}

/** Starts the job of a timetable that is behind its route or the date. */
export async function catchUp(services: TimetableServices, id: string): Promise<void> {
  const record = await services.timetables.records.load(id);
  if (!record || record.deleted) return;
  if (!record.work && !record.error) {
    const { basis, until, runs } = await outlookOf(services, record);
    if (basis === record.basis && (until <= record.filled || runs.length === 0)) return;
  }
  await wake(services, id);
}
