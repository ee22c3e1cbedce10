// Turns a layout into what the recursion needs: each state's cost, and each transition's states and gains.
import type { Market, Span } from '../route/market.ts';
import { NO_STATE } from './automaton.ts';
import type { PriceSearch } from './best-price.ts';
import { GainCurve } from './gain-curve.ts';
import type { SeatGrid } from './grid.ts';
import type { Layout } from './layout.ts';
import type { Precision } from './precision.ts';
import type { OutsidePrices } from './relaxation.ts';
import { outsidePart } from './windows.ts';

export interface Transition {
  readonly curve: GainCurve;
  /** Of the party. */
  readonly seats: number;
  readonly partyShare: number;
  /** (first state, first state after the sale, length) for each run of states that has room. */
  readonly runs: Int32Array;
}

export interface Model {
  /** S(s, 0): minus each state's cost, apart from the fixed cost, which no decision changes. */
  readonly initial: Float64Array;
  readonly transitions: readonly Transition[];
  readonly costsCanFall: boolean;
  /** The highest chance, in any state, that a client causes a transition. */
  readonly salesRate: number;
}

function costOf(market: Market, { firstLeg, endLeg }: Span, load: number): number {
  let cost = 0;
  for (let leg = firstLeg; leg < endLeg; leg++) cost += market.legCost(leg, load);
  return cost;
}

function initialValues(market: Market, layout: Layout): Float64Array {
  if (layout.automaton) return Float64Array.from(layout.automaton.costs, (cost) => -cost);
  const values = new Float64Array(layout.states);
  const radix = market.seats + 1;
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
    for (let lacking = 0; lacking < market.seats; lacking++) {
      values[layout.firstIdleState + lacking] = -costOf(market, grid.legs, lacking);
    }
  }
  return values;
}

function runsOf(market: Market, layout: Layout, grid: SeatGrid | undefined, span: Span, seats: number): number[] {
  const { automaton, firstIdleState } = layout;
  if (!grid) {
    return (automaton?.sources(span) ?? []).flatMap((state) => {
      const next = automaton?.after(state, span, seats) ?? NO_STATE;
      return next === NO_STATE ? [] : [state, next, 1];
    });
  }
  const runs = grid.runs(span, seats);
  for (let lacking = 0; firstIdleState !== undefined && lacking + seats <= market.seats; lacking++) {
    runs.push(firstIdleState + lacking, lacking * grid.shift(grid.legs) + seats * grid.shift(span), 1);
  }
  return runs;
}

interface Inputs {
  readonly searches: readonly PriceSearch[];
  readonly precision: Precision;
  /** With windows. */
  readonly outside?: OutsidePrices;
}

export function buildModel(market: Market, layout: Layout, { searches, precision, outside }: Inputs): Model {
  const parties = market.parties.filter(({ seats }) => layout.automaton || seats <= market.seats);
  const salesRates = new Map<SeatGrid | undefined, number>();
  const transitions = layout.transitionGroups().flatMap(({ grid, relations }) => {
    const terms = relations.map((relation) => {
      const { cost, leverage } =
        grid && outside ? outsidePart(market, layout, grid, relation, outside) : { cost: 0, leverage: 1 };
      return {
        search: searches[relation.index],
        share: relation.share,
        extraCost: relation.costPerSeat + cost,
        leverage,
      };
    });
    const curve = new GainCurve(terms, precision.cellWidth, precision.mostCells);
    salesRates.set(grid, (salesRates.get(grid) ?? 0) + curve.salesRate);
    return parties.map(({ seats, share }) => {
      const runs = Int32Array.from(runsOf(market, layout, grid, relations[0], seats));
      return { curve, seats, partyShare: share, runs };
    });
  });
  const { costsCanFall } = layout;
  const salesRate = costsCanFall ? 1 : Math.max(...salesRates.values());
  return { initial: initialValues(market, layout), transitions, costsCanFall, salesRate };
}
