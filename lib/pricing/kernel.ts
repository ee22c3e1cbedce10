import type { Moment } from './booking-period.ts';
import { type Compiled, instantiate } from './compiled.ts';
import type { Model, Transition } from './model.ts';
import type { Partner } from './partner.ts';

/** A weight, and floats in the kernel's memory. */
export type Term = readonly [number, Float64Array];

const aligned = (bytes: number): number => Math.ceil(bytes / 16) * 16;

/** The rates are worked out for so many states at a time, which stay in the processor's cache meanwhile. */
const BLOCK_STATES = 4096;
/** What a thread needs to work on a block. */
const ROOM_BYTES = 56 * BLOCK_STATES + 48;
/** Memory starts with a line of zeros, and ends with as much as a loop may read past a row. */
const [FIRST_BYTES, LAST_BYTES] = [16, 32];

/** The place of the first run that starts at this state or later. */
function firstRunFrom(runs: Int32Array, state: number): number {
  let [low, high] = [0, runs.length / 3];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (runs[3 * middle] < state) low = middle + 1;
    else high = middle;
  }
  return 3 * low;
}

/** All runs by block and transition, cut where blocks end, and the place at which those of each begin. */
function runsByBlock(transitions: readonly Transition[], blocks: number): { runs: Int32Array; starts: Int32Array } {
  const runs = new Int32Array(transitions.reduce((sum, { runs }) => sum + runs.length + 3 * blocks, 0));
  const starts = new Int32Array(blocks * transitions.length + 1);
  const next = transitions.map(() => 0);
  let length = 0;
  for (let part = 0; part < starts.length - 1; part++) {
    const [first, i] = [Math.floor(part / transitions.length) * BLOCK_STATES, part % transitions.length];
    const [end, whole] = [first + BLOCK_STATES, transitions[i].runs];
    const stop = firstRunFrom(whole, end);
    runs.set(whole.subarray(next[i], stop), length);
    const [head, tail] = [length, length + stop - next[i] - 3];
    if (tail >= head) {
      const before = Math.max(0, first - runs[head]);
      runs.set([runs[head] + before, runs[head + 1] + before, runs[head + 2] - before], head);
      const beyond = Math.max(0, runs[tail] + runs[tail + 2] - end);
      runs[tail + 2] -= beyond;
      next[i] = beyond > 0 ? stop - 3 : stop;
    }
    length = tail + 3;
    starts[part + 1] = length;
  }
  return { runs: runs.subarray(0, length), starts };
}

/** A model laid out in WebAssembly memory, with some rows of one float a state to work on. */
export class Kernel {
  private readonly model: Model;
  private readonly cellBits: number;
  private readonly exports: Compiled;
  private readonly buffer: ArrayBuffer;
  private readonly partner?: Partner;
  private readonly room: number;
  private readonly blocks: number;
  /** These two are as `rateBlock` reads them. */
  private readonly starts: Int32Array;
  private readonly terms: DataView;
  /** By period and sample. */
  private readonly lines: Float64Array[][];
  private readonly blended: Float64Array;
  private readonly scratch: Float64Array;
  private used = FIRST_BYTES;

  constructor(model: Model, cellBits: number, rowCount: number, partner?: Partner) {
    const { initial, transitions, gains } = model;
    const longest = Math.max(...gains.map(({ lines }) => lines[0].length));
    this.blocks = Math.ceil(initial.length / BLOCK_STATES);
    const { runs, starts } = runsByBlock(transitions, this.blocks);
    const parts = [runs, starts, ...gains.flatMap(({ lines }) => lines)];
    const fixed = FIRST_BYTES + 2 * ROOM_BYTES + LAST_BYTES;
    const bytes = parts.reduce(
      (sum, part) => sum + aligned(part.byteLength),
      fixed + 8 * longest + 32 * transitions.length + (rowCount + 1) * aligned(initial.byteLength),
    );
    const { compiled, memory, exports } = instantiate(bytes, partner ? 'shared' : 'own');
    this.room = this.allocate(2 * ROOM_BYTES);
    partner?.join({ compiled, memory, blocks: this.blocks, room: this.room + ROOM_BYTES });
    this.partner = partner;
    this.exports = exports;
    this.model = model;
    this.cellBits = cellBits;
    this.buffer = memory.buffer;
    const runsAt = this.integers(runs).byteOffset;
    this.starts = this.integers(starts.map((place) => runsAt + 4 * place));
    this.terms = new DataView(this.buffer, this.allocate(32 * transitions.length));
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
    const curveAt = [lines.byteOffset];
    for (const [i, { length }] of curves.entries()) curveAt.push(curveAt[i] + 8 * length);
    const { terms, starts } = this;
    // A float's first 32 bits end with 20 of its fraction, and are 0x3ff00000 for 1.
    const shift = 20 - this.cellBits;
    for (const [i, { group, seats, partyShare }] of transitions.entries()) {
      const { end, span } = curves[group];
      terms.setFloat64(32 * i, 1 + end / span, true);
      terms.setFloat64(32 * i + 8, 1 / (span * seats * willingness), true);
      terms.setFloat64(32 * i + 16, partyShare * seats * willingness, true);
      terms.setInt32(32 * i + 24, curveAt[group] - 16 * (0x3ff00000 >> shift), true);
      terms.setInt32(32 * i + 28, shift, true);
    }
    const rows = [target.byteOffset, values.byteOffset];
    const call = [BLOCK_STATES, target.length, ...rows, transitions.length, terms.byteOffset, starts.byteOffset];
    const rate = (block: number): void => this.exports.rateBlock(block, this.room, ...call);
    if (this.partner) this.partner.share(call, rate);
    else for (let block = 0; block < this.blocks; block++) rate(block);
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

  /** values − initial, in whole multiples of the quantum that suits the largest of them. It lasts until the next call. */
  quantise(values: Float64Array, initial: Float64Array, quantumFor: (largest: number) => number): Int32Array {
    const { scratch } = this;
    const quantum = quantumFor(this.largest(values, [-1, initial]));
    this.exports.round(scratch.length, scratch.byteOffset, 1 / quantum);
    return new Int32Array(this.buffer, scratch.byteOffset, scratch.length);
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

  private integers(values: Int32Array): Int32Array {
    const integers = new Int32Array(this.buffer, this.allocate(values.byteLength), values.length);
    integers.set(values);
    return integers;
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
