// Decides what to solve, from the route's size alone, and refuses what wouldn't fit a Lambda before any work is done.
import { InputError } from '../common/input-error.ts';
import { DEMAND_FACTOR } from '../route/limits.ts';
import { Market } from '../route/market.ts';
import { Layout, type SolvedOccupancy } from './layout.ts';
import { poissonReach } from './poisson.ts';
import { MOST_CELLS } from './precision.ts';

export interface LevelPlan {
  /** The demand factor that the windows' outside seat prices are set for. */
  readonly factor: number;
  /** The most clients that its table must cover. */
  readonly reach: number;
}

export interface Plan {
  readonly layout: Layout;
  readonly levels: readonly LevelPlan[];
}

/** `work` counts updates of one state by one transition, one to three nanoseconds each; `values` counts stored numbers. */
interface Size {
  readonly work: number;
  readonly values: number;
}

/** A Lambda has 900 s and 3 GB; this leaves room for a slower processor, and for more knots than expected. */
const LIMIT: Size = { work: 1.5e11, values: 64e6 };
/** What `auto` spends on exact states, or on windows of three legs or more, which earn some 0.2% over two. */
const CHEAP: Size = { work: 1e9, values: 8e6 };
/** What `auto` spends on windows of two legs, which earn some 2% over one. */
const WORTHWHILE: Size = { work: 1e10, values: 32e6 };

/** Windows that don't overlap lean harder on their outside seat prices, so they need them set for more demands. */
const FACTORS = { overlapping: [0.2, 0.5, 1, 2], apart: [0.1, 0.15, 0.23, 0.35, 0.5, 0.7, 1, 1.4, 2, 3] };
const LEAST_REACH = 32;

const within = (size: Size, most: Size): boolean => size.work <= most.work && size.values <= most.values;

function levelsFor(market: Market, layout: Layout, factors: readonly number[]): LevelPlan[] {
  return factors.map((factor, i) => {
    // The most demand that a level is read at; see `blendLevels`.
    const most = i === factors.length - 1 ? DEMAND_FACTOR.max : layout.overlapping ? factors[i + 1] : factor;
    return { factor, reach: Math.max(LEAST_REACH, poissonReach(most * market.demand.total)) };
  });
}

function sizeOf(market: Market, { layout, levels }: Plan, continuous: boolean): Size {
  const windows = layout.occupancy.kind === 'windows';
  const [GAIN, CALL, RUN] = [40, 50, 3];
  let perStep = 2 * layout.states;
  let perLevel = 0;
  for (const { grid, relations } of layout.transitionGroups()) {
    perLevel += GAIN * relations.length * (windows ? MOST_CELLS.windows : MOST_CELLS.exact / 8);
    for (const { seats } of market.parties) {
      if (grid && seats > market.seats) continue;
      const { count, length } = grid?.runShape(relations[0], seats) ?? {
        count: layout.automaton?.sources(relations[0]).length ?? 0,
        length: 1,
      };
      perStep += CALL + count * (RUN + length * (layout.costsCanFall ? 10 : 1));
      // A dispatch cost reads every window for every party, some hundred times for each of five vehicle sizes.
      if (windows && market.route.vehicle.cost?.dispatch) perLevel += 1000 * GAIN * relations.length;
    }
  }
  let work = 0;
  let values = 0;
  for (const { reach } of levels) {
    work += perLevel + perStep * (continuous ? 3 * (reach + 70) : reach);
    // Fitted to the knots that solved routes keep. One-point profiles can need 1.6 times as many.
    const knots = windows ? 5 * Math.log(reach) : 3 * Math.log(reach) + 18 * Math.sqrt(market.seats);
    values += layout.states * Math.min(reach, knots);
  }
  return { work, values };
}

/** The best plan for an occupancy, and then what it falls back on: windows too large for every level get only one. */
function plansFor(market: Market, occupancy: SolvedOccupancy): Plan[] {
  const whole = occupancy.kind === 'windows' && occupancy.width >= market.legs;
  const layout = new Layout(market, whole ? { kind: 'legs' } : occupancy);
  if (layout.states > LIMIT.values) return [];
  const choices = layout.occupancy.kind === 'windows' ? [FACTORS[layout.overlapping ? 'overlapping' : 'apart']] : [];
  return [...choices, [1]].map((factors) => ({ layout, levels: levelsFor(market, layout, factors) }));
}

function fittingPlan(market: Market, occupancy: SolvedOccupancy): Plan | undefined {
  const continuous = market.route.pricing?.method === 'continuous';
  return plansFor(market, occupancy).find((plan) => within(sizeOf(market, plan, continuous), LIMIT));
}

function automaticPlan(market: Market): Plan | undefined {
  const affordable = (width: number): Plan | undefined => {
    const [plan] = plansFor(market, { kind: 'windows', width });
    // The method has no say, so that changing it doesn't change the occupancy.
    return plan && within(sizeOf(market, plan, false), width === 2 ? WORTHWHILE : CHEAP) ? plan : undefined;
  };
  const exact = affordable(market.legs);
  if (exact) return exact;
  let widest = fittingPlan(market, { kind: 'windows', width: 1 });
  for (let width = 2; width < market.legs; width++) {
    const plan = affordable(width);
    if (!plan) break;
    widest = plan;
  }
  return widest;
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
    : 'no occupancy is small enough, so use fewer party sizes, stops or seats, or the "poisson" method';
  const clients = Math.round(market.demand.total).toLocaleString('en');
  return new InputError([{ path: 'occupancy', message: `${cause} to solve for ${clients} expected clients; ${cure}` }]);
}

/** What `solve` would do for the route. Throws an InputError, with what to use instead, if it is too large. */
export function planTables(market: Market): Plan {
  const occupancy = market.route.occupancy?.kind === 'auto' ? undefined : market.route.occupancy;
  const plan = occupancy ? fittingPlan(market, occupancy) : automaticPlan(market);
  if (!plan) throw tooLarge(market, occupancy);
  return plan;
}
