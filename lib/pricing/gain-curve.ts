import type { PriceSearch } from './best-price.ts';

export interface GainTerm {
  readonly search: PriceSearch;
  readonly share: number;
  /** At an opportunity cost c, a seat costs extraCost + leverage · c, and 1 / leverage of its gain counts. */
  readonly extraCost: number;
  readonly leverage: number;
}

/** Below 0 the cells grow by a factor of e over this many. */
const CELLS_PER_FOLD = 2048;

/**
 * Σ D(r) · gain_r(c) over the relations of one transition: a convex curve of the opportunity cost c of one seat,
 * tabulated once so that the recursion needs no search. A party of n gains n · curve(c / n).
 */
export class GainCurve {
  readonly cells: number;
  readonly cellWidth: number;
  /** (intercept, slope) over c / cellWidth for each cell, and zeros for all beyond the last. */
  readonly lines: Float64Array;
  private readonly terms: readonly GainTerm[];
  private readonly negativeNodes = new Map<number, { cost: number; gain: number }>();

  constructor(terms: readonly GainTerm[], cellWidth: number, mostCells: number) {
    this.terms = terms;
    // The last cell ends just where the gain does: the cost of a scarce seat creeps up to that point, never past it.
    const end =
      Math.max(
        0,
        ...terms.map(({ search, extraCost, leverage }) => ((search.highestPrice ?? 0) - extraCost) / leverage),
      ) || cellWidth;
    this.cells = Math.min(mostCells, Math.ceil(end / cellWidth));
    this.cellWidth = end / this.cells;
    this.lines = new Float64Array(2 * this.cells + 2);
    for (let cell = this.cells - 1, right = 0; cell >= 0; cell--) {
      const left = this.exact(cell * this.cellWidth);
      this.lines[2 * cell] = left - (right - left) * cell;
      this.lines[2 * cell + 1] = right - left;
      right = left;
    }
  }

  /** The share of all clients who buy at an opportunity cost of 0: the curve's steepest slope from there on. */
  get salesRate(): number {
    return -this.lines[1] / this.cellWidth;
  }

  /** What a cost below 0 gains over a cost of 0. Such costs have no bound, so their cells are made on demand. */
  extraBelowZero(cost: number): number {
    const cell = Math.floor(CELLS_PER_FOLD * Math.log1p(-cost / (CELLS_PER_FOLD * this.cellWidth)));
    const near = this.negativeNode(cell);
    const far = this.negativeNode(cell + 1);
    return near.gain + ((far.gain - near.gain) * (cost - near.cost)) / (far.cost - near.cost) - this.lines[0];
  }

  private negativeNode(index: number): { cost: number; gain: number } {
    let node = this.negativeNodes.get(index);
    if (!node) {
      const cost = -CELLS_PER_FOLD * this.cellWidth * Math.expm1(index / CELLS_PER_FOLD);
      node = { cost, gain: this.exact(cost) };
      this.negativeNodes.set(index, node);
    }
    return node;
  }

  private exact(cost: number): number {
    let sum = 0;
    for (const { search, share, extraCost, leverage } of this.terms) {
      sum += (share / leverage) * search.gain(extraCost + leverage * cost);
    }
    return sum;
  }
}
