// Rows as small numbers. Each is differenced against the row before, and then along each cell's load, from the full
// vehicle, where nothing is left to gain, to the empty one. What remains is mostly rounding noise. It is written as
// zigzag varints, which Huffman coding takes to one to three bits a value.
// All arithmetic wraps at 32 bits, so it is lossless whatever the values.
// This file reads them; row-packer.ts writes them.
import { inflateRawSync } from 'node:zlib';
import type { Layout } from './layout.ts';
import type { LevelHeader } from './level.ts';
import type { Row } from './table.ts';

export const MOST_INFLATED_BYTES = 2 ** 30;

/** Each difference also doubles the variance of the noise, and after so many there is little else. */
const MOST_CELLS = 4;

/** A grid's states from `start` to `end`, in blocks. In each, a state `stride` further on is a seat fuller in one cell. */
type Pass = readonly [start: number, end: number, block: number, stride: number];

export function passesOf({ grids, seats }: Layout): Pass[] {
  return grids.flatMap(({ cells, offset, states }) =>
    cells.slice(0, MOST_CELLS).map((_, cell): Pass => {
      const stride = (seats + 1) ** cell;
      return [offset, offset + states, stride * (seats + 1), stride];
    }),
  );
}

function sum(row: Int32Array, pass: Pass): void {
  // Counts that came from a power are floats to V8, which would slow the loops several times.
  const [start, end, block, stride] = Int32Array.from(pass);
  for (let first = start; first < end; first += block) {
    for (let i = first + block - stride - 1; i >= first; i--) row[i] += row[i + stride];
  }
}

/** Fills `row` from the bytes at `start`, and returns where it stopped. */
export function readVarints(bytes: Uint8Array, start: number, row: Int32Array): number {
  if (start + row.length > bytes.length) throw new RangeError('a row is missing');
  let at = start;
  for (let i = 0; i < row.length; i++) {
    let byte = bytes[at++];
    let zigzag = byte & 0x7f;
    for (let shift = 7; byte & 0x80; shift += 7) {
      byte = bytes[at++];
      zigzag |= (byte & 0x7f) << shift;
    }
    row[i] = (zigzag >>> 1) ^ -(zigzag & 1);
  }
  return at;
}

export function addRow(row: Int32Array, other: Int32Array): void {
  for (let i = 0; i < row.length; i++) row[i] += other[i];
}

export function unpackRows(
  packed: Uint8Array,
  { knots, quanta }: Pick<LevelHeader, 'knots' | 'quanta'>,
  layout: Layout,
): Row[] {
  const bytes = inflateRawSync(packed, { maxOutputLength: MOST_INFLATED_BYTES });
  const passes = passesOf(layout);
  const rows: Row[] = [];
  let at = 0;
  for (const [i, clients] of knots.entries()) {
    const values = new Int32Array(layout.states);
    at = readVarints(bytes, at, values);
    for (const pass of passes) sum(values, pass);
    if (i > 0) addRow(values, rows[i - 1].values);
    rows.push({ clients, quantum: quanta[i], values });
  }
  if (at !== bytes.length) throw new RangeError("the rows don't end where the bytes do");
  return rows;
}
