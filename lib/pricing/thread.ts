// What runs on a solver's thread. `npm run generate` bundles it into thread.generated.ts.
import { MessagePort, parentPort } from 'node:worker_threads';
import { Market } from '../route/market.ts';
import type { SolvedOccupancy } from './layout.ts';
import { assist, Partner } from './partner.ts';
import type { TablePlan } from './plan.ts';
import { LevelSolver, type SolvedLevel } from './solve-level.ts';

export interface Job {
  /** As JSON. */
  readonly route: string;
  readonly occupancy: SolvedOccupancy;
  readonly tables: readonly TablePlan[];
  /** To a thread that was sent the other end, and helps. */
  readonly port?: MessagePort;
}

/** The share that is done, and at last the result. */
export type Report = number | SolvedLevel[];

let current: { route: string; solver: LevelSolver } | undefined;

function run({ route, occupancy, tables, port }: Job): void {
  const partner = port && new Partner(port);
  if (current?.route !== route) current = { route, solver: new LevelSolver(new Market(JSON.parse(route)), occupancy) };
  const steps = current.solver.solve(tables, partner);
  let step = steps.next();
  for (let reported = 0; !step.done; step = steps.next()) {
    if (step.value < reported + 0.05) continue;
    reported = step.value;
    parentPort?.postMessage(reported);
  }
  partner?.dismiss();
  const buffers = step.value.map(({ written }) => written.buffer);
  parentPort?.postMessage(step.value, buffers);
}

parentPort?.on('message', (job: Job | MessagePort) =>
  job instanceof MessagePort ? job.on('message', assist) : run(job),
);
