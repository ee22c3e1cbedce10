/** Spreads each bit of a 32-bit word over all the others. */
function scramble(word: number): number {
  let bits = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/**
 * A number from 0 up to 1 that stands for a text: 52 bits, evenly spread, and the same on every machine. It is quick
 * and keeps no secret. Among three million texts, two share one about once in a thousand times.
 */
export function fingerprint(text: string): number {
  let [high, low] = [0x811c9dc5, 0x9e3779b9];
  for (let i = 0; i < text.length; i++) {
    high = scramble(high ^ text.charCodeAt(i));
    low = scramble(low + high);
  }
  return (low + (high >>> 12) / 2 ** 20) / 2 ** 32;
}
