// Rows as small numbers. Each is differenced against the row before, and then along each cell's load, from the full
// vehicle, where nothing is left to gain, to the empty one. What remains is mostly rounding noise. It is written as
// zigzag varints, which Huffman coding takes to one to three bits a value.
// All arithmetic wraps at 32 bits, so it is lossless whatever the values.
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Layout } from './layout.ts';
import type { LevelHeader } from './level.ts';
import type { Row } from './table.ts';

export const MOST_INFLATED_BYTES = 2 ** 30;

/** Each difference also doubles the variance of the noise, and after so many there is little else. */
const MOST_CELLS = 4;

/** A grid's states from `start` to `end`, in blocks. Within one, a state `stride` further on is a seat fuller in one cell. */
type Pass = (row: Int32Array, start: number, end: number, block: number, stride: number) => void;

function alongLoads({ grids, seats }: Layout, row: Int32Array, pass: Pass): void {
  for (const { cells, offset, states } of grids) {
    for (let cell = 0, stride = 1; cell < Math.min(MOST_CELLS, cells.length); cell++, stride *= seats + 1) {
      // Counts that came from a power are floats to V8, which would slow the loops several times.
      pass(row, offset | 0, (offset + states) | 0, (stride * (seats + 1)) | 0, stride | 0);
    }
  }
}

const difference: Pass = (row, start, end, block, stride) => {
  for (let first = start; first < end; first += block) {
    for (let i = first, full = first + block - stride; i < full; i++) row[i] -= row[i + stride];
  }
};

const sum: Pass = (row, start, end, block, stride) => {
  for (let first = start; first < end; first += block) {
    for (let i = first + block - stride - 1; i >= first; i--) row[i] += row[i + stride];
  }
};

function writeVarints(row: Int32Array, bytes: Uint8Array): number {
  let end = 0;
  for (let i = 0; i < row.length; i++) {
    let zigzag = (row[i] << 1) ^ (row[i] >> 31);
    for (; zigzag & ~0x7f; zigzag >>>= 7) bytes[end++] = zigzag | 0x80;
    bytes[end++] = zigzag;
  }
  return end;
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

export function addRow(row: Int32Array, other: Int32Array, sign: 1 | -1): void {
  for (let i = 0; i < row.length; i++) row[i] += Math.imul(sign, other[i]);
}

export function packRows(rows: readonly Row[], layout: Layout): Uint8Array {
  const rest = new Int32Array(layout.states);
  const bytes = new Uint8Array(5 * layout.states);
  const written = rows.map(({ values }, i) => {
    rest.set(values);
    if (i > 0) addRow(rest, rows[i - 1].values, -1);
    alongLoads(layout, rest, difference);
    return bytes.slice(0, writeVarints(rest, bytes));
  });
  // Searching noise for repeats is slow and finds none; runs of zeros, where seats are plenty, are worth finding.
  return new Uint8Array(deflateRawSync(Buffer.concat(written), { strategy: constants.Z_RLE }));
}

export function unpackRows(
  packed: Uint8Array,
  { knots, quanta }: Pick<LevelHeader, 'knots' | 'quanta'>,
  layout: Layout,
): Row[] {
  const bytes = inflateRawSync(packed, { maxOutputLength: MOST_INFLATED_BYTES });
  const rows: Row[] = [];
  let at = 0;
  for (const [i, clients] of knots.entries()) {
    const values = new Int32Array(layout.states);
    at = readVarints(bytes, at, values);
    alongLoads(layout, values, sum);
    if (i > 0) addRow(values, rows[i - 1].values, 1);
    rows.push({ clients, quantum: quanta[i], values });
  }
  if (at !== bytes.length) throw new RangeError("the rows don't end where the bytes do");
  return rows;
}
