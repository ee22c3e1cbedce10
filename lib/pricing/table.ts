import { lastAtOrBelow } from '../route/search.ts';
import { poissonWeights } from './poisson.ts';

/** One row of a table: S(s, k) − S(s, 0) for every state, in whole quanta. */
export interface Row {
  /** Its k, or its λ with the continuous method. */
  readonly clients: number;
  readonly quantum: number;
  readonly values: Int32Array;
}

/** A weighted sum of rows, worked out only for the states that are asked for. */
export class Mix {
  private readonly rows: readonly Row[];
  private readonly first: number;
  private readonly weights: number[] = [];

  constructor(rows: readonly Row[], first: number) {
    this.rows = rows;
    this.first = first;
  }

  /**
   * Adds the cubic through four rows from `start`, summed over some weighted points.
   * The moments are those points' weights times their distance from `origin` to the powers 0 to 3.
   */
  addCubic(start: number, origin: number, m0: number, m1: number, m2: number, m3: number): void {
    const { rows, weights } = this;
    while (weights.length < start + 4 - this.first) weights.push(0);
    for (let j = 0; j < 4; j++) {
      const x = rows[start + j].clients - origin;
      const a = rows[start + ((j + 1) & 3)].clients - origin;
      const b = rows[start + ((j + 2) & 3)].clients - origin;
      const c = rows[start + ((j + 3) & 3)].clients - origin;
      const lagrange = m3 - (a + b + c) * m2 + (a * b + b * c + c * a) * m1 - a * b * c * m0;
      weights[start + j - this.first] += (rows[start + j].quantum * lagrange) / ((x - a) * (x - b) * (x - c));
    }
  }

  times(weight: number): this {
    for (let j = 0; j < this.weights.length; j++) this.weights[j] *= weight;
    return this;
  }

  at(state: number): number {
    const { rows, weights, first } = this;
    let sum = 0;
    for (let j = 0; j < weights.length; j++) sum += weights[j] * rows[first + j].values[state];
    return sum;
  }

  /** The same sum over one number for each row. */
  of(numbers: readonly number[]): number {
    const { rows, first } = this;
    return this.weights.reduce((sum, weight, j) => sum + (weight / rows[first + j].quantum) * numbers[first + j], 0);
  }

  between(state: number, next: number): number {
    const { rows, weights, first } = this;
    let sum = 0;
    for (let j = 0; j < weights.length; j++) {
      const { values } = rows[first + j];
      sum += weights[j] * (values[state] - values[next]);
    }
    return sum;
  }
}

/** Rows at some numbers of clients, the knots, with cubics between them. Each period has at least four. */
export class Table {
  readonly rows: readonly Row[];
  /** The most clients that it covers. */
  readonly reach: number;
  private readonly knots: number[];
  private readonly periodStarts: number[];

  /** `bends` are the rows between two periods, which no cubic crosses. */
  constructor(rows: readonly Row[], bends: readonly number[] = []) {
    this.rows = rows;
    this.periodStarts = [0, ...bends];
    this.knots = rows.map((row) => row.clients);
    this.reach = this.knots[rows.length - 1];
  }

  /** The row for exactly so many clients. */
  at(clients: number): Mix {
    const interval = this.intervalOf(clients);
    const mix = new Mix(this.rows, this.stencilStart(interval));
    const x = Math.min(clients, this.reach) - this.knots[interval];
    mix.addCubic(this.stencilStart(interval), this.knots[interval], 1, x, x * x, x * x * x);
    return mix;
  }

  /** The mean of the rows for a Poisson number of clients. */
  overPoisson(mean: number): Mix {
    const { first, weights } = poissonWeights(mean);
    const last = this.knots.length - 2;
    let interval = this.intervalOf(first);
    const mix = new Mix(this.rows, this.stencilStart(interval));
    for (let i = 0; i < weights.length; interval++) {
      const origin = this.knots[interval];
      const end = interval === last ? weights.length : Math.min(weights.length, this.knots[interval + 1] - first);
      let m0 = 0;
      let m1 = 0;
      let m2 = 0;
      let m3 = 0;
      for (; i < end; i++) {
        const x = Math.min(first + i, this.reach) - origin;
        m0 += weights[i];
        m1 += weights[i] * x;
        m2 += weights[i] * x * x;
        m3 += weights[i] * x * x * x;
      }
      mix.addCubic(this.stencilStart(interval), origin, m0, m1, m2, m3);
    }
    return mix;
  }

  /** Between rows i and i + 1 the cubic runs through those and the two before, so a row is judged as it is added. */
  private stencilStart(interval: number): number {
    return Math.max(this.periodStarts[lastAtOrBelow(this.periodStarts, interval)], interval - 2);
  }

  private intervalOf(clients: number): number {
    return Math.min(lastAtOrBelow(this.knots, clients), this.knots.length - 2);
  }
}
