// The body of a table of format 1, which is still read: raw deflate of the header's length in 32 bits, the header as
// JSON, then each level's rows. A row is differenced against the one before, twice along the last cell's load and once
// along the load before it, and written as zigzag varints.
import { inflateRawSync } from 'node:zlib';
import { FIRST_RANGE } from './ladders.ts';
import type { Layout } from './layout.ts';
import type { Level, LevelHeader, Size } from './level.ts';
import { MOST_INFLATED_BYTES } from './row-codec.ts';
import { type Row, Table } from './table.ts';

type Header1 = Pick<LevelHeader, 'factor' | 'knots' | 'quanta' | 'dispatch'> & { readonly sharedGain: number };

export function splitFormat1(body: Buffer): { header: string; rows: Buffer } {
  const content = inflateRawSync(body, { maxOutputLength: MOST_INFLATED_BYTES });
  const end = 4 + content.readUInt32LE(0);
  return { header: content.toString('utf8', 4, end), rows: content.subarray(end) };
}

export function sizeOfFormat1(layout: Layout, headers: readonly Header1[], bytes: Buffer): Size {
  let at = 0;
  const readRow = (previous?: Int32Array): Int32Array => {
    if (at + layout.states > bytes.length) throw new RangeError('a row is missing');
    const row = new Int32Array(layout.states);
    for (let i = 0; i < row.length; i++) {
      let byte = bytes[at++];
      let zigzag = byte & 0x7f;
      for (let shift = 7; byte & 0x80; shift += 7) {
        byte = bytes[at++];
        zigzag |= (byte & 0x7f) << shift;
      }
      row[i] = (zigzag >>> 1) ^ -(zigzag & 1);
    }
    for (const stride of [1, 1, layout.seats + 1]) for (let i = stride; i < row.length; i++) row[i] += row[i - stride];
    if (previous) for (let i = 0; i < row.length; i++) row[i] += previous[i];
    return row;
  };
  const levels = headers.map(({ sharedGain, ...level }, i): Level => {
    const rows: Row[] = [];
    for (const [row, clients] of level.knots.entries()) {
      rows.push({ clients, quantum: level.quanta[row], values: readRow(rows.at(-1)?.values) });
    }
    const upTo = i === headers.length - 1 ? FIRST_RANGE : level.factor;
    return { ...level, upTo, bends: [], shared: level.knots.map((knot) => knot * sharedGain), table: new Table(rows) };
  });
  if (at !== bytes.length) throw new RangeError("the rows don't end where the bytes do");
  return { layout, levels };
}
