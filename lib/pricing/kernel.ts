import type { Moment } from './booking-period.ts';
import { type Compiled, instantiate } from './compiled.ts';
import type { Model } from './model.ts';
import type { Partner } from './partner.ts';

/** A weight, and floats in the kernel's memory. */
export type Term = readonly [number, Float64Array];

const aligned = (bytes: number): number => Math.ceil(bytes / 16) * 16;

/** The parts of the runs that start from states `first` up to, but not including, `end`. */
function runsWithin(runs: Int32Array, first: number, end: number): Int32Array {
  const within = new Int32Array(runs.length);
  let length = 0;
  for (let run = 0; run < runs.length; run += 3) {
    const from = Math.max(first, runs[run]);
    const states = Math.min(end, runs[run] + runs[run + 2]) - from;
    if (states <= 0) continue;
    within[length++] = from;
    within[length++] = from + runs[run + 1] - runs[run];
    within[length++] = states;
  }
  return within.subarray(0, length);
}

/** A model laid out in WebAssembly memory, with some rows of one float a state to work on. */
export class Kernel {
  private readonly model: Model;
  private readonly cellBits: number;
  private readonly exports: Compiled;
  private readonly buffer: ArrayBuffer;
  private readonly partner?: Partner;
  /** By transition: for all states, or with a partner for each half of them. The sums are the same either way. */
  private readonly runs: Int32Array[][];
  /** By period and sample. */
  private readonly lines: Float64Array[][];
  private readonly blended: Float64Array;
  private readonly scratch: Float64Array;
  private used = 0;

  constructor(model: Model, cellBits: number, rowCount: number, partner?: Partner) {
    const { initial, transitions, gains } = model;
    const longest = Math.max(...gains.map(({ lines }) => lines[0].length));
    const half = initial.length >> 1;
    const shares = partner
      ? [
          [0, half],
          [half, initial.length],
        ].map(([first, end]) => transitions.map(({ runs }) => runsWithin(runs, first, end)))
      : [transitions.map(({ runs }) => runs)];
    const parts = [...shares.flat(), ...gains.flatMap(({ lines }) => lines)];
    const bytes = parts.reduce(
      (sum, part) => sum + aligned(part.byteLength),
      8 * longest + (rowCount + 1) * aligned(initial.byteLength),
    );
    const { compiled, memory, exports } = instantiate(bytes, partner ? 'shared' : 'own');
    partner?.join(compiled, memory, transitions.length);
    this.partner = partner;
    this.exports = exports;
    this.model = model;
    this.cellBits = cellBits;
    this.buffer = memory.buffer;
    this.runs = shares.map((share) =>
      share.map((runs) => {
        const copy = new Int32Array(this.buffer, this.allocate(runs.byteLength), runs.length);
        copy.set(runs);
        return copy;
      }),
    );
    this.lines = gains.map(({ lines }) => lines.map((sample) => this.floats(sample.length, sample)));
    this.blended = this.floats(longest);
    this.scratch = this.row();
  }

  /** One of the `rowCount` rows. */
  row(values?: Float64Array): Float64Array {
    return this.floats(this.model.initial.length, values);
  }

  /** target = what one client gains in each state, given those values. */
  rates(target: Float64Array, values: Float64Array, moment: Moment): void {
    const { period, sample, towardNext, willingness } = moment;
    const { transitions, gains, costsCanFall } = this.model;
    const { curves } = gains[period];
    const [below, above] = this.lines[period].slice(sample);
    const lines = towardNext > 0 ? this.blended.subarray(0, below.length) : below;
    if (towardNext > 0) this.combine(lines, below, [-towardNext, below], [towardNext, above]);
    this.exports.clear(target.length, target.byteOffset);
    const curveAt = [lines.byteOffset];
    for (const [i, { length }] of curves.entries()) curveAt.push(curveAt[i] + 8 * length);
    const [own, offered = []] = this.runs.map((runs) =>
      transitions.map(({ group, seats, partyShare }, i) => [
        values.byteOffset,
        this.scratch.byteOffset,
        target.byteOffset,
        runs[i].byteOffset,
        runs[i].length / 3,
        curveAt[group],
        this.cellBits,
        1 + curves[group].end / curves[group].span,
        1 / (curves[group].span * seats * willingness),
        partyShare * seats * willingness,
      ]),
    );
    this.partner?.offer(offered);
    for (const call of own) this.exports.addGains(...call);
    if (!this.partner?.finish()) for (const call of offered) this.exports.addGains(...call);
    if (costsCanFall) this.addBelowZero(target, values, moment);
  }

  /** target = base + up to four terms. Returns the largest magnitude in it. */
  combine(target: Float64Array, base: Float64Array, ...terms: Term[]): number {
    const none: Term = [0, base];
    const [[a, x], [b, y] = none, [c, z] = none, [d, w] = none] = terms;
    const at = (row: Float64Array): number => row.byteOffset;
    return this.exports.combine(target.length, at(target), at(base), a, at(x), b, at(y), c, at(z), d, at(w));
  }

  /** The largest magnitude in base + up to four terms. */
  largest(base: Float64Array, ...terms: Term[]): number {
    return this.combine(this.scratch, base, ...terms);
  }

  /** values − initial, in whole multiples of the quantum that suits the largest of them. */
  quantise(values: Float64Array, initial: Float64Array, quantumFor: (largest: number) => number): Int32Array {
    const { scratch } = this;
    const quantum = quantumFor(this.largest(values, [-1, initial]));
    this.exports.round(scratch.length, scratch.byteOffset, 1 / quantum);
    return new Int32Array(this.buffer, scratch.byteOffset, scratch.length).slice();
  }

  /** The compiled loop takes a cost below 0 as 0. */
  private addBelowZero(target: Float64Array, values: Float64Array, moment: Moment): void {
    const { period, sample, towardNext, willingness } = moment;
    for (const { group, seats, partyShare, runs } of this.model.transitions) {
      const curve = this.model.gains[period].curves[group];
      for (let run = 0; run < runs.length; run += 3) {
        for (let from = runs[run], to = runs[run + 1], end = from + runs[run + 2]; from < end; from++, to++) {
          if (values[from] >= values[to]) continue;
          const cost = (values[from] - values[to]) / (seats * willingness);
          let extra = curve.extraBelowZero(sample, cost);
          if (towardNext > 0) extra += towardNext * (curve.extraBelowZero(sample + 1, cost) - extra);
          target[from] += partyShare * seats * willingness * extra;
        }
      }
    }
  }

  private floats(length: number, values?: Float64Array): Float64Array {
    const floats = new Float64Array(this.buffer, this.allocate(8 * length), length);
    if (values) floats.set(values);
    return floats;
  }

  private allocate(bytes: number): number {
    this.used += aligned(bytes);
    return this.used - aligned(bytes);
  }
}
