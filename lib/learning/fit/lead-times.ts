import { lastAtOrBelow } from '../../route/search.ts';

const FIRST_EDGE_HOURS = 0.02;
const GROWTH = 1.05;

/** Rounds up to three significant digits. */
function roundUp(hours: number): number {
  const unit = 10 ** (Math.floor(Math.log10(hours)) - 2);
  return Number((Math.ceil(hours / unit - 1e-9) * unit).toPrecision(3));
}

/** The hours before a departure, cut into cells that widen with the lead time. */
export class LeadTimes {
  /** Cell i runs from edge i to edge i + 1. The last edge is the horizon, rounded up. */
  readonly edges: readonly number[];
  readonly cells: number;

  constructor(horizonHours: number) {
    const edges: number[] = [];
    for (let hours = Math.max(horizonHours, FIRST_EDGE_HOURS); hours >= FIRST_EDGE_HOURS; hours /= GROWTH) {
      edges.push(roundUp(hours));
    }
    this.edges = [0, ...edges.reverse()];
    this.cells = edges.length;
  }

  cellOf(hoursBefore: number): number {
    return Math.min(lastAtOrBelow(this.edges, hoursBefore), this.cells - 1);
  }

  width(cell: number): number {
    return this.edges[cell + 1] - this.edges[cell];
  }

  /** For each cell, the hours of these spells that fall in it, each times its weight. */
  hoursIn(spells: Iterable<Spell>): number[] {
    const partial = new Float64Array(this.cells);
    const ending = new Float64Array(this.cells);
    // A spell is all hours up to its start, less all hours up to its end: constant time, however many cells it spans.
    const addUpTo = (hours: number, weight: number): void => {
      const cell = this.cellOf(hours);
      partial[cell] += weight * Math.min(hours - this.edges[cell], this.width(cell));
      ending[cell] += weight;
    };
    for (const { fromHours, toHours, weight } of spells) {
      addUpTo(fromHours, weight);
      addUpTo(toHours, -weight);
    }
    const hours = new Array<number>(this.cells);
    for (let cell = this.cells - 1, beyond = 0; cell >= 0; beyond += ending[cell--]) {
      hours[cell] = Math.max(0, partial[cell] + beyond * this.width(cell));
    }
    return hours;
  }
}

/** Some of the hours before a departure. `fromHours` is the earlier, so the larger. */
export interface Spell {
  readonly fromHours: number;
  readonly toHours: number;
  readonly weight: number;
}
