// Rows as small numbers: each is differenced against the row before, then along the states, and written as
// zigzag varints. What is left is mostly rounding noise, which Huffman coding takes to a few bits a value.
// All arithmetic wraps at 32 bits, so it is lossless whatever the values.
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Layout } from './layout.ts';
import type { LevelHeader } from './level.ts';
import type { Row } from './table.ts';

/** Twice along the last cell's load, once along the load before it. */
const stridesFor = (seats: number): number[] => [1, 1, seats + 1];

export function encodeRow(row: Int32Array, previous: Int32Array | undefined, seats: number): Uint8Array {
  const rest = row.slice();
  if (previous) for (let i = 0; i < rest.length; i++) rest[i] -= previous[i];
  for (const stride of stridesFor(seats)) for (let i = rest.length - 1; i >= stride; i--) rest[i] -= rest[i - stride];
  const bytes = new Uint8Array(5 * rest.length);
  let end = 0;
  for (let i = 0; i < rest.length; i++) {
    let zigzag = (rest[i] << 1) ^ (rest[i] >> 31);
    for (; zigzag & ~0x7f; zigzag >>>= 7) bytes[end++] = zigzag | 0x80;
    bytes[end++] = zigzag;
  }
  return bytes.slice(0, end);
}

/** Fills `row` from the bytes at `start`, and returns where it stopped, which is past their end if they ran out. */
export function decodeRow(
  bytes: Uint8Array,
  start: number,
  row: Int32Array,
  previous: Int32Array | undefined,
  seats: number,
): number {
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
  for (const stride of stridesFor(seats)) for (let i = stride; i < row.length; i++) row[i] += row[i - stride];
  if (previous) for (let i = 0; i < row.length; i++) row[i] += previous[i];
  return at;
}

export const MOST_INFLATED_BYTES = 2 ** 30;

export function packRows(rows: readonly Row[], { seats }: Layout): Uint8Array {
  const bytes = Buffer.concat(rows.map((row, i) => encodeRow(row.values, rows[i - 1]?.values, seats)));
  // Searching noise for repeats is slow and finds none; runs of zeros, where seats are plenty, are worth finding.
  return new Uint8Array(deflateRawSync(bytes, { strategy: constants.Z_RLE }));
}

export function unpackRows(packed: Uint8Array, { knots, quanta }: LevelHeader, { states, seats }: Layout): Row[] {
  const bytes = inflateRawSync(packed, { maxOutputLength: MOST_INFLATED_BYTES });
  const rows: Row[] = [];
  let at = 0;
  for (const [i, clients] of knots.entries()) {
    const values = new Int32Array(states);
    at = decodeRow(bytes, at, values, rows.at(-1)?.values, seats);
    rows.push({ clients, quantum: quanta[i], values });
  }
  if (at !== bytes.length) throw new RangeError("the rows don't end where the bytes do");
  return rows;
}
