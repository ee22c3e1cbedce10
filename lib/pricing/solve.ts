import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Market } from '../route/market.ts';
import { parseRoute } from '../route/parse.ts';
import { type Plan, planTables, workOf } from './plan.ts';
import type { SolveOptions } from './pricer.ts';
import { packRows } from './row-packer.ts';
import { LevelSolver, type SolvedLevel } from './solve-level.ts';
import { encodeTables, type PackedLevel } from './table-format.ts';
import { TablePricer } from './table-pricer.ts';
import { expectJob, MOST_THREADS, solveOnThread } from './threads.ts';

/** Less work than this is done sooner than a thread starts. */
const WORTH_A_THREAD = 5e7;
/** With fewer states, half of a row is done about as soon as a second thread wakes. */
const WORTH_A_PARTNER = 20_000;
const TURN_MS = 4;

type Progress = (level: number, share: number) => void;

const pack = (levels: readonly SolvedLevel[]): Promise<PackedLevel[]> =>
  Promise.all(levels.map(async ({ written, ...level }) => ({ ...level, packed: await packRows(written) })));

/** On the caller's thread, with pauses in which its timers get their turn. */
async function solveHere({ layout, levels }: Plan, progress: Progress, signal: AbortSignal): Promise<PackedLevel[][]> {
  const solver = new LevelSolver(layout.market, layout.occupancy);
  const solved: PackedLevel[][] = [];
  let pauseAt = 0;
  for (const [level, tables] of levels.entries()) {
    const steps = solver.solve(tables);
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      if (performance.now() < pauseAt) continue;
      progress(level, step.value);
      await nextTurn();
      signal.throwIfAborted();
      pauseAt = performance.now() + TURN_MS;
    }
    progress(level, 1);
    solved.push(await pack(step.value));
  }
  return solved;
}

async function solveOnThreads(
  { layout, levels }: Plan,
  progress: Progress,
  signal: AbortSignal,
): Promise<PackedLevel[][]> {
  const route = JSON.stringify(layout.market.route);
  const solved: PackedLevel[][] = [];
  const paired = layout.states > WORTH_A_PARTNER && 2 * levels.length <= Math.min(MOST_THREADS, availableParallelism());
  // The longest first, so that the threads finish together.
  const order = [...levels.keys()].sort((a, b) => workOf(levels[b]) - workOf(levels[a]));
  await Promise.all(
    order.map(async (level) => {
      const job = { route, occupancy: layout.occupancy, tables: levels[level], paired };
      solved[level] = await solveOnThread(job, (share) => progress(level, share), signal).then(pack);
      progress(level, 1);
    }),
  );
  return solved;
}

/** The offline phase. Rejects with an InputError if the value is no route, or one too large to solve. */
export async function solve(route: unknown, { onProgress, signal }: SolveOptions = {}): Promise<TablePricer> {
  const mayThread = process.permission?.has('worker') ?? true;
  if (mayThread) expectJob();
  const market = new Market(parseRoute(route));
  const plan = planTables(market);
  const work = workOf(plan.levels.flat());
  const failure = new AbortController();
  const stop = failure.signal;
  const giveUp = (): void => failure.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener('abort', giveUp);
  setMaxListeners(0, stop);
  const shares = plan.levels.map(() => 0);
  const progress: Progress = (level, share) => {
    if (stop.aborted || share <= shares[level]) return;
    shares[level] = share;
    try {
      onProgress?.(Math.min(0.999, plan.levels.reduce((sum, tables, i) => sum + shares[i] * workOf(tables), 0) / work));
    } catch (error) {
      failure.abort(error);
    }
  };
  try {
    const threaded = mayThread && work >= WORTH_A_THREAD;
    const solved = (await (threaded ? solveOnThreads : solveHere)(plan, progress, stop)).flat();
    stop.throwIfAborted();
    const pricer = new TablePricer(encodeTables(plan.layout, solved), market);
    onProgress?.(1);
    return pricer;
  } finally {
    signal?.removeEventListener('abort', giveUp);
    failure.abort();
  }
}
