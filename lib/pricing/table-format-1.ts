// The body of a table of format 1, which is still read: raw deflate of the header's length in 32 bits, the header as
// JSON, then each level's rows. A row is differenced against the one before, twice along the last cell's load and once
// along the load before it, and written as zigzag varints.
import { inflateRawSync } from 'node:zlib';
import { FIRST_RANGE } from './ladders.ts';
import type { Layout } from './layout.ts';
import type { Level, LevelHeader, Size } from './level.ts';
import { addRow, MOST_INFLATED_BYTES, readVarints } from './row-codec.ts';
import { type Row, Table } from './table.ts';

type Header1 = Pick<LevelHeader, 'factor' | 'knots' | 'quanta' | 'dispatch'> & { readonly sharedGain: number };

/** Overlaps cancel most of a wrong seat price: read up to this scarcity, the top level lost 0.6% on a coach. */
const OVERLAPPING_RANGE = 6;

export function splitFormat1(body: Buffer): { header: string; rows: Buffer } {
  const content = inflateRawSync(body, { maxOutputLength: MOST_INFLATED_BYTES });
  const end = 4 + content.readUInt32LE(0);
  return { header: content.toString('utf8', 4, end), rows: content.subarray(end) };
}

export function sizeOfFormat1(layout: Layout, headers: readonly Header1[], bytes: Buffer): Size {
  let at = 0;
  const readRow = (previous?: Int32Array): Int32Array => {
    const row = new Int32Array(layout.states);
    at = readVarints(bytes, at, row);
    for (const stride of [1, 1, layout.seats + 1]) for (let i = stride; i < row.length; i++) row[i] += row[i - stride];
    if (previous) addRow(row, previous);
    return row;
  };
  const levels = headers.map(({ sharedGain, ...level }, i): Level => {
    const rows: Row[] = [];
    for (const [row, clients] of level.knots.entries()) {
      rows.push({ clients, quantum: level.quanta[row], values: readRow(rows.at(-1)?.values) });
    }
    const upTo = i < headers.length - 1 ? level.factor : layout.overlapping && i > 0 ? OVERLAPPING_RANGE : FIRST_RANGE;
    return { ...level, upTo, bends: [], shared: level.knots.map((knot) => knot * sharedGain), table: new Table(rows) };
  });
  if (at !== bytes.length) throw new RangeError("the rows don't end where the bytes do");
  return { layout, levels };
}
