import { isSame } from '../merge.ts';
import { type Failure, Writer } from './apply.ts';
import type { Edition } from './edition.ts';
import { makePlan, type Plan, type RoutePlan } from './plan.ts';
import { foresee } from './preview.ts';
import type { Skipped } from './report.ts';
import { type Changes, type Conflict, Outdated, type Send, Service } from './service.ts';

export type Stage = 'comparing' | 'uploading' | 'waiting';
export type OnProgress = (stage: Stage, share: number) => void;

export interface RouteChange {
  readonly id: string;
  readonly name: string | undefined;
  /** `withdrawn`: the feed has no run for it any more. It stays, with what it has learned. */
  readonly change: 'new' | 'changed' | 'withdrawn';
  /** Whether its stops or fares are uploaded, and so solved. */
  readonly solved: boolean;
  /** By id. */
  readonly runs: Record<'added' | 'changed' | 'removed', readonly string[]>;
}

export interface Outcome {
  /** That the feed makes. */
  readonly routes: number;
  readonly runs: number;
  readonly departures: Changes;
  readonly conflicts: readonly Conflict[];
  readonly skipped: readonly Skipped[];
  readonly unmatchedFares: Edition['unmatchedFares'];
  readonly changes: readonly RouteChange[];
  /** The routes that were refused or could not be solved, or their timetable not applied. */
  readonly failed: readonly Failure[];
  /** Beyond the edition's own. */
  readonly remarks: readonly string[];
}

const ATTEMPTS = 4;

function changeOf(route: RoutePlan): RouteChange | undefined {
  const { id, stored, document, memory, runs, daysAhead } = route;
  const before = new Map(stored?.timetable.value.runs.map((run) => [run.id, run]));
  const after = new Set(runs.map((run) => run.id));
  const ids = {
    added: [...after].filter((run) => !before.has(run)),
    changed: runs.flatMap((run) => (before.has(run.id) && !isSame(before.get(run.id), run) ? run.id : [])),
    removed: [...before.keys()].filter((run) => !after.has(run)),
  };
  if (!document && stored?.timetable.value.daysAhead === daysAhead && Object.values(ids).flat().length === 0)
    return undefined;
  const change = stored ? (runs.length > 0 ? 'changed' : 'withdrawn') : 'new';
  return { id, name: memory.outline.name, change, solved: document !== undefined, runs: ids };
}

function outcomeOf(
  { skipped, unmatchedFares }: Edition,
  plans: readonly Plan[],
  result: Pick<Outcome, 'departures' | 'conflicts' | 'failed'>,
): Outcome {
  const { departures, conflicts, failed } = result;
  const changes = new Map(
    plans
      .toReversed()
      .flatMap(({ routes }) => routes.flatMap((route) => changeOf(route) ?? []))
      .map((change) => [change.id, change]),
  );
  const remarks = [...new Set(plans.flatMap((plan) => plan.remarks))];
  return {
    ...plans[0].counts,
    departures,
    conflicts,
    skipped,
    unmatchedFares,
    changes: [...changes.values()],
    failed,
    remarks,
  };
}

/** What `runSync` would do. It only reads. */
export async function previewSync(send: Send, edition: Edition, onProgress: OnProgress = () => {}): Promise<Outcome> {
  const service = new Service(send);
  const plan = await makePlan(service, edition, (share) => onProgress('comparing', share));
  return outcomeOf(edition, [plan], { ...(await foresee(service, plan, edition)), failed: [] });
}

/** Puts an edition on sale, and returns once it is. It plans afresh, so a preview may be of any age. */
export async function runSync(send: Send, edition: Edition, onProgress: OnProgress = () => {}): Promise<Outcome> {
  const writer = new Writer(new Service(send));
  const plans: Plan[] = [];
  for (;;) {
    const plan = await makePlan(new Service(send), edition, (share) => onProgress('comparing', share));
    plans.push(plan);
    try {
      await writer.write(plan, (share) => onProgress('uploading', share));
    } catch (cause) {
      if (!(cause instanceof Outdated)) throw cause;
      if (plans.length < ATTEMPTS) continue;
      throw new Error(`${cause.message}; is another sync running? Sync again when it has ended`, { cause });
    }
    const result = await writer.wait(plan, (share) => onProgress('waiting', share));
    return outcomeOf(edition, plans, { ...result, departures: writer.changes });
  }
}
