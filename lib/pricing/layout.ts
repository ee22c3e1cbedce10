import type { Market, MarketRelation, Span } from '../route/market.ts';
import { type Automaton, automatonOf } from './automaton.ts';
import { SeatGrid } from './grid.ts';
import { segmentsBetween } from './occupancy.ts';
import type { TableSummary } from './pricer.ts';
import type { Mix } from './table.ts';
import type { Vehicle } from './vehicle.ts';

export type SolvedOccupancy = TableSummary['occupancy'];

/** Relations that make the same transition, and so meet the same opportunity cost. */
export interface TransitionGroup {
  /** None with a written automaton. */
  readonly grid?: SeatGrid;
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
  private readonly market: Market;

  constructor(market: Market, occupancy: SolvedOccupancy) {
    this.market = market;
    this.occupancy = occupancy;
    this.automaton = automatonOf(market);
    for (const { cells, sign } of cellsOf(market, occupancy)) {
      const grid = new SeatGrid(cells, market.seats, sign, this.states);
      this.grids.push(grid);
      this.states += grid.states;
    }
    this.overlapping = this.grids.some((grid) => grid.sign < 0);
    const { dispatch, legs = [] } = market.route.vehicle.cost ?? {};
    if (this.automaton) {
      this.states = this.automaton.costs.length;
    } else if (dispatch && occupancy.kind !== 'windows') {
      this.firstIdleState = this.states;
      this.states += market.seats;
    }
    this.costsCanFall = !!this.automaton || legs.some((costs) => costs.some((cost, load) => cost < costs[load - 1]));
  }

  transitionGroups(): TransitionGroup[] {
    const asked = this.market.relations.filter((relation) => relation.share > 0);
    return (this.automaton ? [undefined] : this.grids).flatMap((grid) => {
      const groups = new Map<number | string | undefined, TransitionGroup>();
      for (const relation of asked) {
        if (grid && !grid.touches(relation)) continue;
        const key = grid ? grid.shift(relation) : relation.type;
        const group = groups.get(key) ?? { grid, relations: [] };
        groups.set(key, group);
        group.relations.push(relation);
      }
      return [...groups.values()];
    });
  }

  /** What the mixed rows hold for the vehicle's state. */
  value(mix: Mix, vehicle: Vehicle): number {
    if (this.automaton) return mix.at(vehicle.state);
    return this.grids.reduce((sum, grid) => sum + grid.sign * mix.at(this.stateIn(grid, vehicle)), 0);
  }

  /** By how much a sale that fits lowers `value`. */
  drop(mix: Mix, vehicle: Vehicle, span: Span, seats: number): number {
    if (this.automaton) return mix.between(vehicle.state, this.automaton.after(vehicle.state, span, seats));
    let drop = 0;
    for (const grid of this.grids) {
      if (!grid.touches(span)) continue;
      drop +=
        grid.sign * mix.between(this.stateIn(grid, vehicle), grid.state(vehicle.taken) + seats * grid.shift(span));
    }
    return drop;
  }

  private stateIn(grid: SeatGrid, vehicle: Vehicle): number {
    return vehicle.empty && this.firstIdleState !== undefined
      ? this.firstIdleState + Math.max(0, this.market.seats - vehicle.capacity)
      : grid.state(vehicle.taken);
  }
}
