// Writes a plan in an order that may be cut off anywhere: the next sync finds each run in some route's memory.

import { InputError } from '../../common/input-error.ts';
import type { Timetable } from '../../timetables/timetable.ts';
import { isSame } from '../merge.ts';
import { changesTimetable, type Plan, type RoutePlan, timetableOf } from './plan.ts';
import {
  type AppliedTimetable,
  type Changes,
  type Conflict,
  eachOf,
  Outdated,
  type RouteSummary,
  type Service,
} from './service.ts';

export interface Failure {
  readonly route: string;
  readonly error: string;
}

/** The solver's 15 minutes, and some for its start. */
const PATIENCE_MS = 20 * 60_000;
const POLL_MS = { first: 25, last: 2_000 };

const pathOf = ({ id }: RoutePlan): string => `/v1/routes/${id}`;

async function settled<Value extends { status: string }>(service: Service, path: string): Promise<Value> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let wait = POLL_MS.first; Date.now() < deadline; wait = Math.min(1.3 * wait, POLL_MS.last)) {
    const { value } = await service.get<Value>(path);
    if (value.status === 'ready' || value.status === 'failed') return value;
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
  throw new Error(
    `${path} is still not ready after ${PATIENCE_MS / 60_000} minutes; sync again later to go on waiting`,
  );
}

/** Writes plans, and counts what the service does for them. */
export class Writer {
  readonly changes: Record<keyof Changes, number> = { created: 0, moved: 0, removed: 0 };
  /** The routes whose timetable has been written, and its changes not yet counted. */
  private readonly uncounted = new Set<string>();
  /** Why, by route. The others go on, and the runs that it was to gain stay where they are. */
  private readonly refused = new Map<string, string>();

  constructor(private readonly service: Service) {}

  /** A run's new route gets it before its old one lets it go, so its departures move and keep their settings. */
  async write({ routes }: Plan, onProgress: (share: number) => void): Promise<void> {
    const homes = new Map(routes.flatMap((route) => route.runs.map(({ id }) => [id, route] as const)));
    const leaving = (route: RoutePlan): string[] =>
      (route.stored?.timetable.value.runs ?? []).flatMap(({ id }) =>
        homes.has(id) && homes.get(id) !== route ? id : [],
      );
    const moving = new Set(routes.flatMap(leaving));
    const gains = (route: RoutePlan): boolean => route.runs.some(({ id }) => moving.has(id));
    const due = routes.filter(
      (route) => route.document || changesTimetable(route) || route.stored?.timetable.value.status === 'failed',
    );
    const [taken, written] = [new Set<string>(), new Map<RoutePlan, Timetable>()];

    const put = async (route: RoutePlan, timetable: Timetable): Promise<void> => {
      const last = written.get(route) ?? route.stored?.timetable.value;
      const touched = written.has(route) || leaving(route).length > 0;
      const etag = touched ? await this.etagIfAsLeft(route, last as Timetable, moving) : route.stored?.timetable.etag;
      await this.service.put(`${pathOf(route)}/timetable`, timetable, etag);
      this.uncounted.add(route.id);
      written.set(route, timetable);
      for (const { id } of route.runs) taken.add(id);
    };
    let done = 0;
    const tryToWrite = async (route: RoutePlan): Promise<void> => {
      const { document, stored } = route;
      if (document && !written.has(route)) await this.service.put(pathOf(route), document.route, document.etag);
      if (!stored && gains(route)) await this.solved(route);
      const staying = new Set(leaving(route).filter((id) => !taken.has(id)));
      const runs = [...route.runs, ...(stored?.timetable.value.runs.filter(({ id }) => staying.has(id)) ?? [])];
      const given = [...route.memory.runs, ...(stored?.memory.runs.filter(({ run }) => staying.has(run.id)) ?? [])];
      const timetable = timetableOf({ ...route, runs, memory: { ...route.memory, runs: given } });
      if (changesTimetable(route) || stored?.timetable.value.status === 'failed') await put(route, timetable);
      if (staying.size === 0) onProgress(++done / due.length);
    };
    const write = async (route: RoutePlan): Promise<void> => {
      if (this.refused.has(route.id)) return;
      await tryToWrite(route).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        this.refused.set(route.id, error.message);
      });
    };

    const loses = (route: RoutePlan): boolean => leaving(route).length > 0;
    await eachOf(
      due.filter((route) => !loses(route)),
      write,
    );
    for (const route of due) if (loses(route) && gains(route)) await write(route);
    await eachOf(
      due.filter((route) => loses(route) && !isSame(written.get(route), timetableOf(route))),
      write,
    );
  }

  /** Waits until the plan's routes are on sale. */
  async wait(
    { routes }: Plan,
    onProgress: (share: number) => void,
  ): Promise<{ conflicts: Conflict[]; failed: Failure[] }> {
    const conflicts: Conflict[] = [];
    const failed: Failure[] = [];
    const isQuiet = ({ id, stored }: RoutePlan): boolean =>
      !this.uncounted.has(id) && stored?.timetable.value.status === 'ready';
    for (const [i, route] of routes.entries()) {
      const refusal = this.refused.get(route.id);
      if (refusal !== undefined) {
        failed.push({ route: route.id, error: refusal });
        continue;
      }
      const isSolved = route.runs.length === 0 || (!route.document && route.stored?.status === 'ready');
      const solved = isSolved ? undefined : await settled<RouteSummary>(this.service, pathOf(route));
      const timetable = isQuiet(route)
        ? (route.stored?.timetable.value as AppliedTimetable)
        : await this.applied(route);
      conflicts.push(...(await this.service.conflicts(route.id, timetable)));
      const failure = [solved, timetable].find((part) => part?.status === 'failed');
      if (failure) failed.push({ route: route.id, error: failure.error ?? 'it has failed' });
      onProgress((i + 1) / routes.length);
    }
    return { conflicts, failed };
  }

  /** Departures that are on sale must not go to a route that has no prices. */
  private async solved(route: RoutePlan): Promise<void> {
    const { status, error } = await settled<RouteSummary>(this.service, pathOf(route));
    if (status === 'failed') throw new InputError(`it could not be solved, so no run has moved to it: ${error}`);
  }

  private async applied(route: RoutePlan): Promise<AppliedTimetable> {
    const timetable = await settled<AppliedTimetable>(this.service, `${pathOf(route)}/timetable`);
    if (this.uncounted.delete(route.id)) {
      for (const change of ['created', 'moved', 'removed'] as const)
        this.changes[change] += timetable.changes?.[change] ?? 0;
    }
    return timetable;
  }

  /** Taking a run from a timetable changes its ETag. Any other change is the operator's, and needs a new plan. */
  private async etagIfAsLeft(route: RoutePlan, last: Timetable, moving: ReadonlySet<string>): Promise<string> {
    if (this.uncounted.has(route.id)) await this.applied(route);
    const { value, etag } = await this.service.get<Timetable>(`${pathOf(route)}/timetable`);
    const rest = ({ daysAhead, runs }: Timetable): unknown => [daysAhead, runs.filter(({ id }) => !moving.has(id))];
    if (!isSame(rest(value), rest(last))) throw new Outdated(`the timetable of route ${route.id} has been changed`);
    return etag;
  }
}
