// Writes rows as row-codec.ts describes. It needs the compiled loops, which a reader of tables shouldn't have to load.
import { constants, deflateRawSync } from 'node:zlib';
import { instantiate } from './compiled.ts';
import type { Layout } from './layout.ts';
import { passesOf } from './row-codec.ts';
import type { Row } from './table.ts';

export function packRows(rows: readonly Row[], layout: Layout): Uint8Array {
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
  // Searching noise for repeats is slow and finds none; runs of zeros, where seats are plenty, are worth finding.
  return new Uint8Array(deflateRawSync(Buffer.concat(written), { strategy: constants.Z_RLE, memLevel: 9 }));
}
