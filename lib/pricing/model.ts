// Turns a layout into what the recursion needs: each state's cost, and each transition's states and gains.
import type { Market, Span } from '../route/market.ts';
import { NO_STATE } from './automaton.ts';
import type { BookingPeriod } from './booking-period.ts';
import { GainCurve } from './gain-curve.ts';
import type { SeatGrid } from './grid.ts';
import type { Layout, TransitionGroup } from './layout.ts';
import type { Precision } from './precision.ts';
import type { OutsidePrices } from './relaxation.ts';
import { outsidePart } from './windows.ts';

export interface Transition {
  /** Its place among the transition groups, and so among the curves. */
  readonly group: number;
  /** Of the party. */
  readonly seats: number;
  readonly partyShare: number;
  /** (first state, first state after the sale, length) for each run of states that has room, by rising state. */
  readonly runs: Int32Array;
}

/** One period's curves. */
export interface Gains {
  readonly curves: readonly GainCurve[];
  /** For each sample of willingness, the lines of one curve after another. */
  readonly lines: readonly Float64Array[];
}

export interface Model {
  /** S(s, 0): minus each state's cost, apart from the fixed cost, which no decision changes. */
  readonly initial: Float64Array;
  readonly transitions: readonly Transition[];
  readonly gains: readonly Gains[];
  readonly costsCanFall: boolean;
}

function costOf(market: Market, { firstLeg, endLeg }: Span, load: number): number {
  let cost = 0;
  for (let leg = firstLeg; leg < endLeg; leg++) cost += market.legCost(leg, load);
  return cost;
}

function initialValues(layout: Layout): Float64Array {
  const { market } = layout;
  if (layout.automaton) return Float64Array.from(layout.automaton.costs, (cost) => -cost);
  const values = new Float64Array(layout.states);
  const radix = layout.seats + 1;
  for (const grid of market.route.vehicle.cost?.legs ? layout.grids : []) {
    for (const cell of grid.cells) {
      const costs = Array.from({ length: radix }, (_, load) => costOf(market, cell, load));
      const stride = grid.shift(cell);
      for (let state = 0; state < grid.states; state++)
        values[grid.offset + state] -= costs[Math.floor(state / stride) % radix];
    }
  }
  if (layout.firstIdleState !== undefined) {
    const [grid] = layout.grids;
    for (let state = 0; state < grid.states; state++) values[state] -= market.route.vehicle.cost?.dispatch ?? 0;
    for (let lacking = 0; lacking < layout.seats; lacking++) {
      values[layout.firstIdleState + lacking] = -costOf(market, grid.legs, lacking);
    }
  }
  return values;
}

function runsOf(layout: Layout, grid: SeatGrid | undefined, span: Span, seats: number): Int32Array {
  const { automaton, firstIdleState } = layout;
  if (!grid) {
    const moves = (automaton?.sources(span) ?? []).flatMap((state) => {
      const next = automaton?.after(state, span, seats) ?? NO_STATE;
      return next === NO_STATE ? [] : [state, next, 1];
    });
    return new Int32Array(moves);
  }
  const own = grid.runs(span, seats);
  if (firstIdleState === undefined) return own;
  const runs = new Int32Array(own.length + 3 * (layout.seats - seats + 1));
  runs.set(own);
  for (let lacking = 0; lacking + seats <= layout.seats; lacking++) {
    const after = lacking * grid.shift(grid.legs) + seats * grid.shift(span);
    runs.set([firstIdleState + lacking, after, 1], own.length + 3 * lacking);
  }
  return runs;
}

/** `outside` is for windows. */
export function buildGains(
  layout: Layout,
  groups: readonly TransitionGroup[],
  { periods }: BookingPeriod,
  precision: Precision,
  outside?: OutsidePrices,
): Gains[] {
  const parts = groups.map(({ grid, relations }) =>
    relations.map((relation) =>
      outside ? outsidePart(layout, layout.grids[grid], relation, outside) : { cost: 0, leverage: 1 },
    ),
  );
  return periods.map(({ relations: now, samples }) => {
    const curves = groups.map(({ relations }, group) => {
      const terms = relations.map(({ index, costPerSeat }, i) => {
        const { cost, leverage } = parts[group][i];
        return { relation: index, share: now[index].share, extraCost: costPerSeat + cost, leverage };
      });
      return new GainCurve(
        terms.filter(({ share }) => share > 0),
        samples,
        precision,
      );
    });
    const lines = samples.map((_, sample) => {
      const all = new Float64Array(curves.reduce((sum, { length }) => sum + length, 0));
      let start = 0;
      for (const curve of curves) {
        curve.tabulate(sample, all.subarray(start));
        start += curve.length;
      }
      return all;
    });
    return { curves, lines };
  });
}

export function buildModel(layout: Layout, groups: readonly TransitionGroup[], gains: readonly Gains[]): Model {
  const parties = layout.market.parties.filter(({ seats }) => layout.automaton || seats <= layout.seats);
  const transitions = groups.flatMap(({ grid, relations }, group) =>
    parties.map(({ seats, share }) => {
      const runs = runsOf(layout, layout.grids[grid], relations[0], seats);
      return { group, seats, partyShare: share, runs };
    }),
  );
  return { initial: initialValues(layout), transitions, gains, costsCanFall: layout.costsCanFall };
}
