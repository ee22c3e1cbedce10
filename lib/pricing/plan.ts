// Decides what to solve, from the route's size alone, and refuses what wouldn't fit a Lambda before any work is done.
import { InputError } from '../common/input-error.ts';
import { LARGEST_VEHICLE } from '../route/limits.ts';
import { Market } from '../route/market.ts';
import { outlinePeriods, turnsOf } from './booking-period.ts';
import { laddersFor, loneRung, RUNG_RATIO, type Rung, sizesFrom } from './ladders.ts';
import { Layout, type SolvedOccupancy, type TransitionGroup } from './layout.ts';
import { sampleRatio } from './precision.ts';

export interface TablePlan extends Rung {
  /** In updates of one state by one transition, which take a nanosecond or two each. */
  readonly work: number;
  /** How many numbers it is likely to keep. */
  readonly values: number;
}

export interface Plan {
  /** For the route's own vehicle. */
  readonly layout: Layout;
  /** Each can be solved apart from the others. */
  readonly levels: readonly (readonly TablePlan[])[];
}

/** A Lambda has 900 s and 3 GB; this leaves room for a slower processor, and for more rows than expected. */
const LIMIT = { work: 1.5e11, values: 64e6 };

/**
 * `auto` takes exact states, else the widest windows, that have no more `states` than this, and no more `work` in one
 * step for each of a busy departure's clients. Windows of three legs earn some 0.2% over two, and two some 2% over one.
 * A market that changes has many more tables, so it spends less on each.
 */
const AUTO = {
  exact: { states: 100_000, changingStates: 7_000, work: 1e9 },
  wide: { states: 80_000, changingStates: 5_000, work: 4e8 },
  two: { states: 280_000, changingStates: 170_000, work: 4e9 },
};

/** What tabulating one relation's gain for one transition counts as, over all levels. */
const AUTO_WORK_PER_GAIN = 65_000;

const gainsIn = (groups: readonly TransitionGroup[]): number =>
  groups.reduce((sum, { relations }) => sum + relations.length, 0);

export const workOf = (tables: readonly TablePlan[]): number => tables.reduce((sum, { work }) => sum + work, 0);

function updatesPerStep(layout: Layout, groups: readonly TransitionGroup[]): number {
  let updates = layout.states;
  for (const { grid, relations } of groups) {
    const ticket = relations[0];
    for (const { seats } of layout.market.parties) {
      updates += layout.automaton?.sources(ticket).length ?? layout.grids[grid].statesWithRoom(ticket, seats);
    }
  }
  // A cost below 0 is worked out in JavaScript.
  return updates * (layout.costsCanFall ? 10 : 1);
}

function measured(own: Layout, levels: readonly (readonly Rung[])[]): Plan {
  const { market, occupancy } = own;
  const groups = own.transitionGroups();
  const periods = outlinePeriods(market, sampleRatio(own));
  const stops = 3 * periods.length + turnsOf(market).length;
  // Tabulating one relation's gain, for one sample of willingness, takes about as long as 2,000 updates.
  const curves = 2000 * gainsIn(groups) * periods.reduce((sum, { willingness }) => sum + willingness.length, 0);
  const sizes = new Map(
    [...new Set(levels.flat().map(({ seats }) => seats))].map((seats) => {
      const layout = new Layout(market, occupancy, seats);
      return [seats, { states: layout.states, updates: updatesPerStep(layout, groups) }];
    }),
  );
  const measure = (rung: Rung): TablePlan => {
    const { states, updates } = sizes.get(rung.seats) as { states: number; updates: number };
    // A step of three stages for each sale, and sales slow down once clients outnumber the tickets that a table holds.
    const tickets = own.automaton ? states : rung.seats * own.grids[0].cells.length;
    const steps = stops + 10 + tickets * Math.log1p(rung.reach / tickets);
    const stages = market.method === 'poisson' ? Math.min(3 * steps, rung.reach) : 3 * steps;
    const rows = stops + (occupancy.kind === 'windows' ? 15 : 15 * Math.sqrt(rung.seats));
    return { ...rung, work: curves + stages * updates, values: states * Math.min(rows, steps) };
  };
  return { layout: own, levels: levels.map((rungs) => rungs.map(measure)) };
}

/** The sets of sizes to try, the best first, each with the most work that it is worth. */
function sizeChoices({ market, automaton, occupancy, seats }: Layout): [sizes: number[], work: number][] {
  const largest = LARGEST_VEHICLE * seats;
  if (automaton) return [[[seats], LIMIT.work]];
  const needed = occupancy.kind === 'windows' ? sizesFrom(seats, RUNG_RATIO) : [seats];
  const always: [number[], number][] = [
    [[largest, ...needed], 5e7],
    [needed, LIMIT.work],
  ];
  if (!market.route.vehicle.cost?.legs) return always;
  // With costs by load, no vehicle is a state of a larger one.
  const close = sizesFrom(seats, 1.4);
  return [
    [Array.from({ length: largest }, (_, i) => i + 1), 3e8],
    [[largest, Math.round(1.4 * seats), ...close], 5e9],
    [close, 5e10],
    [sizesFrom(seats, RUNG_RATIO), LIMIT.work],
  ];
}

function fittingPlan(layout: Layout, { orLone = true } = {}): Plan | undefined {
  const fits = ({ levels }: Plan, work: number): boolean =>
    workOf(levels.flat()) <= work && levels.flat().reduce((sum, { values }) => sum + values, 0) <= LIMIT.values;
  if (layout.states > LIMIT.values) return undefined;
  for (const [sizes, work] of sizeChoices(layout)) {
    if (sizes.length > 100) continue;
    const plan = measured(layout, laddersFor(layout, sizes));
    if (fits(plan, work)) return plan;
  }
  // Inference may ask for any factor in the middle of sales, so it must never meet the end of a table.
  if (!orLone || layout.market.changes || layout.market.route.demandSpread) return undefined;
  const lone = measured(layout, [[loneRung(layout)]]);
  return fits(lone, LIMIT.work) ? lone : undefined;
}

function layoutFor(market: Market, occupancy: SolvedOccupancy): Layout {
  return new Layout(
    market,
    occupancy.kind === 'windows' && occupancy.width >= market.legs ? { kind: 'legs' } : occupancy,
  );
}

function automaticPlan(market: Market): Plan | undefined {
  const clients = 3 * market.demand.total + 30;
  for (let width = market.legs; width > 1; width--) {
    const most = AUTO[width === market.legs ? 'exact' : width === 2 ? 'two' : 'wide'];
    const states = market.changes ? most.changingStates : most.states;
    if ((market.seats + 1) ** width > states) continue;
    const layout = layoutFor(market, { kind: 'windows', width });
    if (layout.states > states) continue;
    const groups = layout.transitionGroups();
    const work = clients * updatesPerStep(layout, groups) + AUTO_WORK_PER_GAIN * gainsIn(groups);
    if (work > (width === 2 ? AUTO.two : most).work) continue;
    const plan = fittingPlan(layout, { orLone: false });
    if (plan) return plan;
  }
  return fittingPlan(layoutFor(market, { kind: 'windows', width: 1 }));
}

function tooLarge(market: Market, occupancy: SolvedOccupancy | undefined): InputError {
  const seatRoute = new Market({ ...market.route, occupancy: undefined });
  const instead = occupancy && automaticPlan(seatRoute)?.layout.occupancy;
  const states = occupancy && new Layout(market, occupancy).states;
  const count = states && (states < 1e12 ? states.toLocaleString('en') : states.toExponential(1));
  const cause = occupancy
    ? `"${occupancy.kind}" has ${count} states on this route, too many`
    : 'this route is too large';
  const cure = instead
    ? `use "occupancy": ${JSON.stringify(instead)}, or "auto"`
    : 'no occupancy is small enough, so use fewer party sizes, periods, stops or seats';
  const clients = Math.round(market.demand.total).toLocaleString('en');
  return new InputError([{ path: 'occupancy', message: `${cause} to solve for ${clients} expected clients; ${cure}` }]);
}

/** What `solve` would do for the route. Throws an InputError, with what to use instead, if it is too large. */
export function planTables(market: Market): Plan {
  const occupancy = market.route.occupancy?.kind === 'auto' ? undefined : market.route.occupancy;
  const plan = occupancy ? fittingPlan(layoutFor(market, occupancy)) : automaticPlan(market);
  if (!plan) throw tooLarge(market, occupancy);
  return plan;
}
