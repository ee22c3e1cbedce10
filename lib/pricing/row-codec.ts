// Rows as small numbers: each is differenced against the row before, then along the states, and written as
// zigzag varints. What is left is mostly rounding noise, which Huffman coding takes to a few bits a value.
// All arithmetic wraps at 32 bits, so it is lossless whatever the values.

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
