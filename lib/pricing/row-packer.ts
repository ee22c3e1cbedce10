// Writes rows as row-codec.ts describes. It needs the compiled loops, which a reader of tables shouldn't have to load.
import { promisify } from 'node:util';
import { constants, deflateRaw } from 'node:zlib';
import { instantiate } from './compiled.ts';
import type { Layout } from './layout.ts';
import { passesOf } from './row-codec.ts';
import type { Row } from './table.ts';

const PIECE_BYTES = 2 ** 19;

/** The varints, before they are deflated. */
export function writeRows(rows: readonly Row[], layout: Layout): Uint8Array {
  const { states } = layout;
  const passes = passesOf(layout);
  // A row, the one before it, and up to five bytes a value.
  const { memory, exports } = instantiate(13 * states + 16, 'own');
  const pair = new Int32Array(memory.buffer, 0, 2 * states);
  const written = rows.map(({ values }, i) => {
    pair.set(values);
    if (i > 0) pair.set(rows[i - 1].values, states);
    exports.difference(0, pair.length, pair.length, states);
    for (const pass of passes) exports.difference(...pass);
    return new Uint8Array(memory.buffer.slice(pair.byteLength, exports.writeVarints(states, pair.byteLength)));
  });
  return Buffer.concat(written);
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
