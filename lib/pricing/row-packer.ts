// Writes rows as row-codec.ts describes. It needs the compiled loops, which a reader of tables shouldn't have to load.
import { promisify } from 'node:util';
import { constants, deflateRaw } from 'node:zlib';
import { type Compiled, instantiate } from './compiled.ts';
import type { Layout } from './layout.ts';
import { passesOf } from './row-codec.ts';

const PIECE_BYTES = 2 ** 19;

/** Turns a table's rows, one after another, into the varints that are then deflated. */
export class RowWriter {
  private readonly passes: ReturnType<typeof passesOf>;
  private readonly exports: Compiled;
  /** A row and the one before it. Up to five bytes a value follow. */
  private readonly pair: Int32Array;
  private readonly rows: Uint8Array[] = [];

  constructor(layout: Layout) {
    const { memory, exports } = instantiate(13 * layout.states + 16, 'own');
    this.passes = passesOf(layout);
    this.exports = exports;
    this.pair = new Int32Array(memory.buffer, 0, 2 * layout.states);
  }

  add(values: Int32Array): void {
    const { pair, exports } = this;
    pair.set(values);
    exports.difference(0, pair.length, pair.length, values.length);
    for (const pass of this.passes) exports.difference(...pass);
    const end = exports.writeVarints(values.length, pair.byteLength);
    this.rows.push(new Uint8Array(pair.buffer.slice(pair.byteLength, end)));
    pair.set(values, values.length);
  }

  /** In a buffer of their own, which a thread can hand over. */
  written(): Uint8Array<ArrayBuffer> {
    const all = new Uint8Array(this.rows.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const row of this.rows) {
      all.set(row, at);
      at += row.length;
    }
    return all;
  }
}

/** One deflate stream, whose pieces Node's own threads make side by side. */
export async function packRows(written: Uint8Array): Promise<Uint8Array> {
  const count = Math.ceil(written.length / PIECE_BYTES);
  const pieces = Array.from({ length: count }, (_, i) =>
    promisify(deflateRaw)(written.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES), {
      // Searching noise for repeats is slow and finds none; runs of zeros, where seats are plenty, are worth finding.
      strategy: constants.Z_RLE,
      memLevel: 9,
      chunkSize: Math.min(written.length + 64, PIECE_BYTES),
      finishFlush: i === count - 1 ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    }),
  );
  return Buffer.concat(await Promise.all(pieces));
}
