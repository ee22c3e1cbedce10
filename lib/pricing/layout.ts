import type { Market, MarketRelation, Span } from '../route/market.ts';
import { type Automaton, automatonOf } from './automaton.ts';
import { SeatGrid } from './grid.ts';
import { segmentsBetween } from './occupancy.ts';
import type { TableSummary } from './pricer.ts';

export type SolvedOccupancy = TableSummary['occupancy'];

/** Relations that make the same transition, and so meet the same opportunity cost. */
export interface TransitionGroup {
  /** Its place in `grids`, of which a written automaton has none. */
  readonly grid: number;
  readonly relations: MarketRelation[];
}

function cellsOf(market: Market, occupancy: SolvedOccupancy): { cells: Span[]; sign: number }[] {
  if (occupancy.kind === 'automaton') return [];
  if (occupancy.kind === 'segments') return [{ cells: segmentsBetween(market, occupancy.cuts), sign: 1 }];
  const legs = Array.from({ length: market.legs }, (_, leg) => ({ firstLeg: leg, endLeg: leg + 1 }));
  const width = occupancy.kind === 'windows' ? occupancy.width : market.legs;
  const windows = legs.slice(width - 1).map((_, start) => ({ cells: legs.slice(start, start + width), sign: 1 }));
  const overlaps = width > 1 ? windows.slice(1).map(({ cells }) => ({ cells: cells.slice(0, -1), sign: -1 })) : [];
  return [...windows, ...overlaps];
}

/** Where each state stands in a row of the table. Every occupancy is a signed sum of grids, or a written automaton. */
export class Layout {
  readonly occupancy: SolvedOccupancy;
  /** Of the vehicle that it is for. */
  readonly seats: number;
  readonly grids: SeatGrid[] = [];
  readonly automaton?: Automaton;
  /**
   * With an exact occupancy and a dispatch cost, a vehicle that has sold nothing is in a state of its own:
   * this one, plus the seats that it lacks if it is a smaller one.
   */
  readonly firstIdleState?: number;
  readonly states: number = 0;
  /** Whether it is windows of two legs or more. */
  readonly overlapping: boolean;
  /** Whether a sale can raise the expected profit, so that an opportunity cost can be below 0. */
  readonly costsCanFall: boolean;
  readonly market: Market;

  constructor(market: Market, occupancy: SolvedOccupancy, seats = market.seats) {
    this.market = market;
    this.seats = seats;
    this.occupancy = occupancy;
    this.automaton = automatonOf(market);
    for (const { cells, sign } of cellsOf(market, occupancy)) {
      const grid = new SeatGrid(cells, seats, sign, this.states);
      this.grids.push(grid);
      this.states += grid.states;
    }
    this.overlapping = this.grids.some((grid) => grid.sign < 0);
    const { dispatch, legs = [] } = market.route.vehicle.cost ?? {};
    if (this.automaton) {
      this.states = this.automaton.costs.length;
    } else if (dispatch && occupancy.kind !== 'windows') {
      this.firstIdleState = this.states;
      this.states += seats;
    }
    this.costsCanFall = !!this.automaton || legs.some((costs) => costs.some((cost, load) => cost < costs[load - 1]));
  }

  transitionGroups(): TransitionGroup[] {
    const asked = this.market.relations.filter(
      ({ share, periods = [] }) => share > 0 || periods.some(({ popularity }) => popularity),
    );
    return (this.automaton ? [undefined] : this.grids).flatMap((grid, gridIndex) => {
      const groups = new Map<number | string | undefined, TransitionGroup>();
      for (const relation of asked) {
        if (grid && !grid.touches(relation)) continue;
        const key = grid ? grid.shift(relation) : relation.type;
        const group = groups.get(key) ?? { grid: gridIndex, relations: [] };
        groups.set(key, group);
        group.relations.push(relation);
      }
      return [...groups.values()];
    });
  }
}
