import { setImmediate as nextTurn } from 'node:timers/promises';
import { Market } from '../route/market.ts';
import { parseRoute } from '../route/parse.ts';
import { PriceSearch } from './best-price.ts';
import { dispatchRows } from './dispatch.ts';
import { tabulate } from './knots.ts';
import type { Level } from './level.ts';
import { buildModel } from './model.ts';
import { planTables } from './plan.ts';
import { precisionFor } from './precision.ts';
import type { SolveOptions } from './pricer.ts';
import { Recursion } from './recursion.ts';
import { outsideSeatPrices } from './relaxation.ts';
import { TablePricer } from './table-pricer.ts';
import { sharedGain } from './windows.ts';

/** States to update between two pauses, in which the caller's timers and signal get their turn. */
const STATES_PER_TURN = 200_000;

/** The offline phase. Rejects with an InputError if the value is no route, or one too large to solve. */
export async function solve(route: unknown, { onProgress, signal }: SolveOptions = {}): Promise<TablePricer> {
  const market = new Market(parseRoute(route));
  const { layout, levels: planned } = planTables(market);
  const { method } = market;
  const searches = market.relations.map((relation) => new PriceSearch(market, relation));
  const precision = precisionFor(market, layout, searches);
  const stepsPerTurn = Math.ceil(STATES_PER_TURN / layout.states);
  const allClients = planned.reduce((sum, { reach }) => sum + reach, 0);
  const levels: Level[] = [];
  let clientsDone = 0;
  let shareDone = 0;

  for (const { factor, reach } of planned) {
    signal?.throwIfAborted();
    const outside =
      layout.occupancy.kind === 'windows' ? outsideSeatPrices(market, factor * market.demand.total) : undefined;
    const recursion = new Recursion(buildModel(market, layout, { searches, precision, outside }), method);
    const steps = tabulate(recursion, reach, precision);
    let step = steps.next();
    for (let count = 0; !step.done; count++, step = steps.next()) {
      if (count % stepsPerTurn > 0) continue;
      shareDone = Math.max(shareDone, (clientsDone + Math.min(recursion.clients, reach)) / allClients);
      onProgress?.(shareDone);
      await nextTurn();
      signal?.throwIfAborted();
    }
    const table = step.value;
    levels.push({
      factor,
      table,
      sharedGain: outside ? sharedGain(market, layout, searches, outside) : 0,
      dispatch: outside ? dispatchRows({ market, layout, method, searches }, table) : [],
    });
    clientsDone += reach;
  }
  onProgress?.(1);
  return new TablePricer({ market, layout, levels });
}
