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

  /** The state with these seats free on each leg of the route. */
  state(free: readonly number[]): number {
    let state = 0;
    for (const cell of this.cells) state = state * this.radix + (this.radix - 1 - free[cell.firstLeg]);
    return this.offset + state;
  }

  /**
   * What `read` gives where the free seats need not be whole. It blends the corners of a simplex, and not of a cube,
   * because tickets over several cells crease the values along the diagonals.
   */
  blend(free: readonly number[], read: (state: number) => number): number {
    const moves: { share: number; stride: number }[] = [];
    let state = this.offset;
    let stride = this.states;
    for (const { firstLeg } of this.cells) {
      const taken = this.radix - 1 - free[firstLeg];
      const whole = Math.floor(taken + 1e-9);
      stride /= this.radix;
      state += whole * stride;
      if (taken - whole > 1e-9) moves.push({ share: taken - whole, stride });
    }
    let sum = 0;
    let left = 1;
    for (const move of moves.sort((a, b) => b.share - a.share)) {
      sum += (left - move.share) * read(state);
      state += move.stride;
      left = move.share;
    }
    return sum + left * read(state);
  }

  /** What one seat over this span adds to a state's number. */
  shift({ firstLeg, endLeg }: Span): number {
    let shift = 0;
    for (const cell of this.cells)
      shift = shift * this.radix + (cell.endLeg > firstLeg && cell.firstLeg < endLeg ? 1 : 0);
    return shift;
  }

  statesWithRoom(span: Span, seats: number): number {
    const { first, end } = this.cellsUnder(span);
    return this.states * (Math.max(0, this.radix - seats) / this.radix) ** (end - first);
  }

  /** The runs of consecutive states that have room for the party, as (first state, first state after the sale, length). */
  runs(span: Span, seats: number): Int32Array {
    const { radix, offset } = this;
    const { first, end } = this.cellsUnder(span);
    const runs = new Int32Array(3 * radix ** first * (radix - seats) ** (end - 1 - first));
    let stride = radix ** (this.cells.length - end);
    runs.set([offset, offset + seats * this.shift(span), (radix - seats) * stride]);
    // Each cell further from the end repeats the runs so far, once for each of its loads.
    for (let cell = end - 2, filled = 3; cell >= 0; cell--) {
      const all = filled * (cell < first ? radix : radix - seats);
      stride *= radix;
      for (let run = filled; run < all; run += 3) {
        runs[run] = runs[run - filled] + stride;
        runs[run + 1] = runs[run + 1 - filled] + stride;
        runs[run + 2] = runs[2];
      }
      filled = all;
    }
    return runs;
  }

  private cellsUnder({ firstLeg, endLeg }: Span): CellRange {
    const first = this.cells.findIndex((cell) => cell.endLeg > firstLeg);
    return { first, end: this.cells.findLastIndex((cell) => cell.firstLeg < endLeg) + 1 };
  }
}
