// Fixed fares start from the relaxation's seat prices, and buckets from the tuned fixed fares. Each is then improved
// by a pattern search on simulated departures: make a move, keep it if it earns more, and halve the moves.

import { sumOver } from '../../pricing/convex.ts';
import { solveRelaxation } from '../../pricing/relaxation.ts';
import type { Market } from '../../route/market.ts';
import { meanClients } from '../clients.ts';
import { dispatchCost } from '../myopic.ts';
import { mean, pairedGain } from '../statistics.ts';
import { relationsOverall, Stretches } from '../stretches.ts';
import { type DesignWindow, type FareDesign, MOST_STEPS, type Step, tableOf } from './fare-design.ts';
import type { FareTable } from './fare-table.ts';
import { type Move, seatValueMoves, stepMoves } from './moves.ts';
import { Rehearsal, type Scored } from './rehearsal.ts';
import { advanceWindows, type Window, windowOver } from './windows.ts';

export interface TunedTables {
  readonly fixed: FareTable;
  readonly buckets: FareTable;
}

const AMOUNTS = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32];

const MOST_REPEATS = 8;

const PLAIN_STEP: Step = { factor: 1, perLeg: 0, perSeat: 0 };

const plain = (window: Window): DesignWindow => ({ ...window, factor: 1, pressure: 0 });

interface Search {
  readonly rehearsal: Rehearsal;
  readonly tableOf: (design: FareDesign) => FareTable;
  readonly onProgress: (share: number) => void;
}

function improve(starts: FareDesign[], moves: Move[], search: Search): { design: FareDesign; best: Scored } {
  let design = starts[0];
  let best = search.rehearsal.score(search.tableOf(design));
  const adopt = (candidate: FareDesign): boolean => {
    const better = search.rehearsal.challenge(best, search.tableOf(candidate));
    if (better) [design, best] = [candidate, better];
    return better !== undefined;
  };
  const follow = (move: Move, amount: number): boolean => {
    let repeats = 0;
    while (repeats < MOST_REPEATS && adopt(move(design, amount))) repeats++;
    return repeats > 0;
  };
  for (const start of starts.slice(1)) adopt(start);
  for (const [round, amount] of AMOUNTS.entries()) {
    for (const [i, move] of moves.entries()) {
      if (!follow(move, amount)) follow(move, -amount);
      search.onProgress((round + (i + 1) / moves.length) / AMOUNTS.length);
    }
  }
  return { design, best };
}

/** Steps around the fixed fares: on a curve that follows the time left, and on one that goes by load almost alone. */
function bucketStarts(fixed: FareDesign, plan: Market, steepness: number): FareDesign[] {
  const dispatch = dispatchCost(plan);
  const length = dispatch > 0 ? MOST_STEPS - 1 : MOST_STEPS;
  // Relative to the seats, chance moves the load of a large vehicle less, so its steps start closer together.
  const rise = steepness * plan.seats ** -0.25;
  const steps = Array.from({ length }, (_, i) => ({ ...PLAIN_STEP, factor: Math.exp(rise * (i - (length - 1) / 2)) }));
  const lastStep = { steps: [...steps, { ...PLAIN_STEP, perSeat: dispatch / 2 }], lastCall: 0.25 };
  const curves = [fixed.curve, { pace: 0.1, calendar: 0.5, centre: 0.5, width: 0.3 }];
  return curves.map((curve) => ({ ...fixed, steps, curve, ...(dispatch > 0 ? lastStep : {}) }));
}

/** The best fixed fares and buckets that the search finds for `plan`, on departures drawn with `random`. */
export function tuneTables(plan: Market, random: () => number, onProgress = (_share: number): void => {}): TunedTables {
  const stretches = new Stretches(plan).all;
  const whole = windowOver(plan, stretches);
  const relations = relationsOverall(plan);
  const { seatPrices } = solveRelaxation(plan, meanClients(plan));
  const seatValues = plan.relations.map((relation) => sumOver(relation, seatPrices));
  const plainFares = plan.relations.map(
    ({ index, costPerSeat }) => whole.searches[index].best(costPerSeat)?.price ?? 0,
  );
  const rehearsal = new Rehearsal(plan, seatValues, random);
  const search = (stage: number): Search => ({
    rehearsal,
    tableOf: (design) => tableOf(design, plan),
    onProgress: (share) => onProgress((stage + share) / 3),
  });

  const valueMoves = seatValueMoves(plan, relations, plainFares);
  const start: FareDesign = {
    seatValues,
    windows: [plain(whole)],
    steps: [PLAIN_STEP],
    curve: { pace: 1, calendar: 1, centre: 0, width: plan.seats ** -0.5 },
  };
  const open = improve([start], valueMoves, search(0));
  // Where tickets can't pay for the dispatch, the best fixed fares are none at all.
  const closed = rehearsal.score(
    tableOf({ ...start, seatValues: seatValues.map(() => Number.MAX_SAFE_INTEGER) }, plan),
  );
  const fixed = (mean(closed.scores) > mean(open.best.scores) ? closed : open.best).table;

  // The search flatters its own result, so steps must prove their worth on departures that it never saw.
  const fresh = new Rehearsal(plan, seatValues, random);
  const toBeat = fresh.score(fixed).scores;
  const windows = advanceWindows(plan, stretches, seatValues).map(plain);
  // Rising steps suit most routes. Where they lead nowhere, level ones at least start as good as the fixed fares.
  for (const [attempt, steepness] of [0.5, 0].entries()) {
    const starts = bucketStarts({ ...open.design, windows }, plan, steepness);
    const moves = [...stepMoves(plan, relations, plainFares, starts[0]), ...valueMoves];
    const buckets = improve(starts, moves, search(attempt + 1)).best.table;
    if (pairedGain(fresh.score(buckets).scores, toBeat).profit.low > 0) return { fixed, buckets };
  }
  return { fixed, buckets: fixed };
}
