// Fixed fares start from the relaxation's seat prices, and buckets from the tuned fixed fares. Each is then improved
// by a pattern search on simulated departures: make a move, keep it if it earns more, and halve the moves.
import { PriceSearch } from '../pricing/best-price.ts';
import { emptyVehicle } from '../pricing/occupancy.ts';
import { solveRelaxation } from '../pricing/relaxation.ts';
import type { Market } from '../route/market.ts';
import { type FareDesign, MOST_STEPS, tableOf } from './fare-design.ts';
import type { FareTable } from './fare-table.ts';
import { type Move, seatValueMoves, stepMoves } from './moves.ts';
import { Rehearsal, type Scored } from './rehearsal.ts';

export interface TunedTables {
  readonly fixed: FareTable;
  readonly buckets: FareTable;
}

const AMOUNTS = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32];

/** In standard errors: the lead that keeps a move, and the lead on fresh departures that makes steps worth having. */
const KEEP = 1;
const PROVEN = 2;

const MOST_REPEATS = 8;

interface Search {
  readonly rehearsal: Rehearsal;
  readonly tableOf: (design: FareDesign) => FareTable;
  readonly onProgress: (share: number) => void;
}

function improve(start: FareDesign, moves: readonly Move[], search: Search): { design: FareDesign; best: Scored } {
  let design = start;
  let best = search.rehearsal.score(search.tableOf(design));
  const follow = (move: Move, amount: number): boolean => {
    const before = design;
    for (let repeat = 0; repeat < MOST_REPEATS; repeat++) {
      const moved = move(design, amount);
      const better = search.rehearsal.challenge(best, search.tableOf(moved), KEEP);
      if (!better) break;
      [design, best] = [moved, better];
    }
    return design !== before;
  };
  for (const [round, amount] of AMOUNTS.entries()) {
    for (const [i, move] of moves.entries()) {
      if (!follow(move, amount)) follow(move, -amount);
      search.onProgress((round + (i + 1) / moves.length) / AMOUNTS.length);
    }
  }
  return { design, best };
}

function withSteps(fixed: FareDesign, plan: Market, dispatch: number): FareDesign {
  // Relative to the seats, chance moves the load of a large vehicle less, so its steps start closer together.
  const spread = plan.seats ** -0.25 / 2;
  const length = dispatch > 0 ? MOST_STEPS - 1 : MOST_STEPS;
  const steps = Array.from({ length }, (_, i) => ({
    factor: Math.exp(spread * (i - (length - 1) / 2)),
    perLeg: 0,
    perSeat: 0,
  }));
  if (dispatch === 0) return { ...fixed, steps };
  return { ...fixed, steps: [...steps, { factor: 1, perLeg: 0, perSeat: dispatch / 2 }], lastCall: 0.25 };
}

/** The best fixed fares and buckets that the search finds for `plan`, on departures drawn with `random`. */
export function tuneTables(plan: Market, random: () => number, onProgress = (_share: number): void => {}): TunedTables {
  const searches = plan.relations.map((relation) => new PriceSearch(plan, relation));
  const { seatPrices } = solveRelaxation(plan, plan.demand.total);
  const seatValues = plan.relations.map(({ firstLeg, endLeg }) =>
    seatPrices.slice(firstLeg, endLeg).reduce((sum, price) => sum + price),
  );
  const plainFares = plan.relations.map(({ index, costPerSeat }) => searches[index].best(costPerSeat)?.price ?? 0);
  const rehearsal = new Rehearsal(plan, seatValues, random);
  const search = (from: number): Search => ({
    rehearsal,
    tableOf: (design) => tableOf(design, plan, searches),
    onProgress: (share) => onProgress(from + share / 2),
  });

  const valueMoves = seatValueMoves(plan, plainFares);
  const start: FareDesign = {
    seatValues,
    steps: [{ factor: 1, perLeg: 0, perSeat: 0 }],
    curve: { pace: 1, centre: 0, width: plan.seats ** -0.5 },
  };
  const open = improve(start, valueMoves, search(0));
  // Where tickets can't pay for the dispatch, the best fixed fares are none at all.
  const closed = { ...open.best.table, fares: [[]] };
  const fixed = (rehearsal.challenge(open.best, closed, 0) ?? open.best).table;

  const stepped = withSteps(open.design, plan, dispatchCost(plan));
  const buckets = improve(stepped, [...stepMoves(plan, plainFares, stepped), ...valueMoves], search(0.5)).best.table;
  const fresh = new Rehearsal(plan, seatValues, random);
  return { fixed, buckets: fresh.challenge(fresh.score(fixed), buckets, PROVEN)?.table ?? fixed };
}

/** The least that the first passenger adds to the cost, so that a written automaton's dispatch cost counts too. */
function dispatchCost(plan: Market): number {
  if (plan.route.occupancy?.kind !== 'automaton') return plan.route.vehicle.cost?.dispatch ?? 0;
  const vehicle = emptyVehicle(plan);
  const added = plan.relations.filter((one) => vehicle.fits(one, 1)).map((one) => vehicle.addedCost(one, 1));
  return added.length > 0 ? Math.max(0, Math.min(...added)) : 0;
}
