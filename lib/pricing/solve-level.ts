// One piece of a solve, which needs no other: the tables for one scarcity of seats, in each size that has it.
import type { Market } from '../route/market.ts';
import { BookingPeriod } from './booking-period.ts';
import { dispatchRows } from './dispatch.ts';
import { tabulate } from './knots.ts';
import { Layout, type SolvedOccupancy, type TransitionGroup } from './layout.ts';
import type { LevelHeader } from './level.ts';
import { buildGains, buildModel, type Gains } from './model.ts';
import type { Partner } from './partner.ts';
import type { TablePlan } from './plan.ts';
import { precisionFor, sampleRatio, yardstick } from './precision.ts';
import { type OutsidePrices, outsideSeatPrices } from './relaxation.ts';
import { RowWriter } from './row-packer.ts';
import { type Row, Table } from './table.ts';
import { sharedGains } from './windows.ts';

export interface SolvedLevel extends LevelHeader {
  readonly seats: number;
  readonly states: number;
  /** Its rows, as `RowWriter` gives them. */
  readonly written: Uint8Array<ArrayBuffer>;
}

/** Solves a route's levels, with what they have in common worked out once. */
export class LevelSolver {
  private readonly own: Layout;
  private readonly booking: BookingPeriod;
  private readonly groups: TransitionGroup[];
  private readonly unit: number;
  private exactGains?: Gains[];

  constructor(market: Market, occupancy: SolvedOccupancy) {
    this.own = new Layout(market, occupancy);
    this.booking = new BookingPeriod(market, sampleRatio(this.own));
    this.groups = this.own.transitionGroups();
    this.unit = yardstick(this.own, this.booking);
  }

  /** It yields after each step, with the share of the work that is done. */
  *solve(tables: readonly TablePlan[], partner?: Partner): Generator<number, SolvedLevel[]> {
    const { booking, groups } = this;
    const { market, occupancy } = this.own;
    const { method } = market;
    const byLoad = !!market.route.vehicle.cost?.legs;
    const sharesDispatch = occupancy.kind === 'windows' && !!market.route.vehicle.cost?.dispatch;
    const allWork = tables.reduce((sum, { work }) => sum + work, 0);
    const levels: SolvedLevel[] = [];
    let done = 0;
    let outside: OutsidePrices | undefined;
    let gains: Gains[] | undefined;
    for (const { seats, factor, upTo, reach, work } of tables) {
      const layout = new Layout(market, occupancy, seats);
      const precision = precisionFor(layout, this.unit);
      if (occupancy.kind === 'windows') {
        // The sizes of one level have the same demand for each seat, so only costs by load set their prices apart.
        if (!outside || byLoad) outside = outsideSeatPrices(market, booking, seats, factor * market.demand.total);
        yield done;
        if (!gains || byLoad || !layout.overlapping) gains = buildGains(layout, groups, booking, precision, outside);
      } else {
        gains = this.exactGains ??= buildGains(layout, groups, booking, precision);
      }
      const { stepTolerance, waryTolerance } = precision;
      const course = { booking, factor, method, stepTolerance, waryTolerance };
      const writer = new RowWriter(layout);
      const knots: number[] = [];
      const quanta: number[] = [];
      /** Only a dispatch cost that is shared among windows needs the values again. */
      const rows: Row[] = [];
      const keep = (row: Row): void => {
        knots.push(row.clients);
        quanta.push(row.quantum);
        writer.add(row.values);
        if (sharesDispatch) rows.push({ ...row, values: row.values.slice() });
      };
      const steps = tabulate(buildModel(layout, groups, gains), course, reach, precision, keep, partner);
      let step = steps.next();
      for (; !step.done; step = steps.next()) yield done + (work / allWork) * Math.sqrt(step.value / reach);
      done += work / allWork;
      const bends = step.value;
      levels.push({
        seats,
        states: layout.states,
        factor,
        upTo,
        knots,
        quanta,
        bends,
        shared: outside && !layout.overlapping ? sharedGains(layout, booking, outside, factor, knots) : [],
        dispatch: sharesDispatch ? dispatchRows({ layout, booking, factor, table: new Table(rows, bends) }) : [],
        written: writer.written(),
      });
    }
    return levels;
  }
}
