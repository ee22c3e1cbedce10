import type { GainCurve } from './gain-curve.ts';
import { KERNEL_BASE64 } from './kernel.generated.ts';
import type { Model } from './model.ts';

/** See kernel.as.ts. */
interface Compiled {
  addGains(...args: [number, number, number, number, number, number, number, number]): void;
  combine(...args: [number, number, number, number, number, number]): void;
}

const PAGE_BYTES = 65_536;
const aligned = (bytes: number): number => Math.ceil(bytes / 16) * 16;

let compiled: WebAssembly.Module | undefined;

/** A model laid out in WebAssembly memory, with some rows of one float a state to work on. */
export class Kernel {
  readonly rows: Float64Array[];
  private readonly model: Model;
  private readonly exports: Compiled;
  private readonly addresses = new Map<GainCurve | Int32Array, number>();

  constructor(model: Model, rowCount: number) {
    this.model = model;
    const rowBytes = aligned(model.initial.byteLength);
    let end = rowCount * rowBytes;
    for (const part of model.transitions.flatMap(({ curve, runs }) => [curve, runs])) {
      if (this.addresses.has(part)) continue;
      this.addresses.set(part, end);
      end += aligned((part instanceof Int32Array ? part : part.lines).byteLength);
    }
    const memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE_BYTES) });
    for (const [part, address] of this.addresses) {
      if (part instanceof Int32Array) new Int32Array(memory.buffer, address).set(part);
      else new Float64Array(memory.buffer, address).set(part.lines);
    }
    this.rows = Array.from(
      { length: rowCount },
      (_, i) => new Float64Array(memory.buffer, i * rowBytes, model.initial.length),
    );
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'));
    this.exports = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Compiled;
  }

  /** target = values + clients · (what one client gains in each state, given those values). */
  step(target: Float64Array, values: Float64Array, clients: number): void {
    target.set(values);
    for (const { curve, seats, partyShare, runs } of this.model.transitions) {
      const weight = clients * partyShare * seats;
      const [runsAt, curveAt] = [this.addresses.get(runs) ?? 0, this.addresses.get(curve) ?? 0];
      const cellsPerCost = 1 / (curve.cellWidth * seats);
      this.exports.addGains(
        values.byteOffset,
        target.byteOffset,
        runsAt,
        runs.length / 3,
        curveAt,
        curve.cells,
        cellsPerCost,
        weight,
      );
      if (!this.model.costsCanFall) continue;
      // The compiled loop took a cost below 0 as 0.
      for (let run = 0; run < runs.length; run += 3) {
        for (let from = runs[run], to = runs[run + 1], end = from + runs[run + 2]; from < end; from++, to++) {
          if (values[from] < values[to])
            target[from] += weight * curve.extraBelowZero((values[from] - values[to]) / seats);
        }
      }
    }
  }

  /** target = a · left + b · right. */
  combine(target: Float64Array, a: number, left: Float64Array, b: number, right: Float64Array): void {
    this.exports.combine(target.byteOffset, a, left.byteOffset, b, right.byteOffset, target.length);
  }
}
