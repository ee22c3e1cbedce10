// What runs on a solver's thread. `npm run generate` bundles it into thread.generated.ts.
import { parentPort } from 'node:worker_threads';
import { Market } from '../route/market.ts';
import type { SolvedOccupancy } from './layout.ts';
import { Partner } from './partner.ts';
import type { TablePlan } from './plan.ts';
import { LevelSolver, type SolvedLevel } from './solve-level.ts';

export interface Job {
  /** As JSON. */
  readonly route: string;
  readonly occupancy: SolvedOccupancy;
  readonly tables: readonly TablePlan[];
  /** Whether to work on a second core too. */
  readonly paired: boolean;
}

/** The share that is done, and at last the result. */
export type Report = number | SolvedLevel[];

let current: { route: string; solver: LevelSolver } | undefined;
/** It ends with this thread. */
let partner: Partner | undefined;

parentPort?.on('message', ({ route, occupancy, tables, paired }: Job) => {
  // It starts while the model is built.
  if (paired) partner ??= new Partner();
  if (current?.route !== route) current = { route, solver: new LevelSolver(new Market(JSON.parse(route)), occupancy) };
  const steps = current.solver.solve(tables, paired ? partner : undefined);
  let step = steps.next();
  for (let reported = 0; !step.done; step = steps.next()) {
    if (step.value < reported + 0.05) continue;
    reported = step.value;
    parentPort?.postMessage(reported);
  }
  parentPort?.postMessage(step.value);
  partner?.leave();
});
