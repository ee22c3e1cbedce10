import type { Span } from '../route/market.ts';

/** Cells from `first` up to, but not including, `end`. */
interface CellRange {
  readonly first: number;
  readonly end: number;
}

/**
 * The states of one table: the seats taken in each of some adjacent cells, where a cell is a leg or a segment.
 * A state's number has those loads as its digits, so a sale adds the same amount to it in every state.
 */
export class SeatGrid {
  readonly cells: readonly Span[];
  readonly legs: Span;
  /** +1 for a window, −1 for an overlap of two. */
  readonly sign: number;
  /** The number of its first state among the states of all grids. */
  readonly offset: number;
  readonly states: number;
  private readonly radix: number;

  constructor(cells: readonly Span[], seats: number, sign: number, offset: number) {
    this.cells = cells;
    this.legs = { firstLeg: cells[0].firstLeg, endLeg: cells[cells.length - 1].endLeg };
    this.sign = sign;
    this.offset = offset;
    this.radix = seats + 1;
    this.states = this.radix ** cells.length;
  }

  touches({ firstLeg, endLeg }: Span): boolean {
    return firstLeg < this.legs.endLeg && endLeg > this.legs.firstLeg;
  }

  /** The state with these seats taken on each leg of the route. */
  state(taken: readonly number[]): number {
    let state = 0;
    for (const cell of this.cells) state = state * this.radix + Math.max(0, taken[cell.firstLeg]);
    return this.offset + state;
  }

  /** What one seat over this span adds to a state's number. */
  shift({ firstLeg, endLeg }: Span): number {
    let shift = 0;
    for (const cell of this.cells)
      shift = shift * this.radix + (cell.endLeg > firstLeg && cell.firstLeg < endLeg ? 1 : 0);
    return shift;
  }

  /** How many runs of consecutive states have room for the party, and how long each is. */
  runShape(span: Span, seats: number): { count: number; length: number } {
    const { first, end } = this.cellsUnder(span);
    const roomy = this.radix - seats;
    return {
      count: this.radix ** first * roomy ** (end - first - 1),
      length: roomy * this.radix ** (this.cells.length - end),
    };
  }

  /** Those runs, as (first state, first state after the sale, length). */
  runs(span: Span, seats: number): number[] {
    const { first, end } = this.cellsUnder(span);
    const { length } = this.runShape(span, seats);
    const shift = seats * this.shift(span);
    const runs: number[] = [];
    const visit = (cell: number, start: number, stride: number): void => {
      if (cell === end - 1) {
        runs.push(start, start + shift, length);
        return;
      }
      const loads = cell < first ? this.radix : this.radix - seats;
      for (let load = 0; load < loads; load++) visit(cell + 1, start + load * stride, stride / this.radix);
    };
    visit(0, this.offset, this.states / this.radix);
    return runs;
  }

  private cellsUnder({ firstLeg, endLeg }: Span): CellRange {
    const first = this.cells.findIndex((cell) => cell.endLeg > firstLeg);
    return { first, end: this.cells.findLastIndex((cell) => cell.firstLeg < endLeg) + 1 };
  }
}
