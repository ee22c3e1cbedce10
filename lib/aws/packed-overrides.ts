// A departure's overrides as bytes. Each is the positions of its two stops, whether it is closed, and its two limits.
import type { Override } from '../sales/departures/departure.ts';

const BYTES = 19;
const CLOSED = [false, true, undefined];

/** Format 1 kept a list of these in the settings' JSON. Null stands for a field that is not set. */
export type OverrideRow = readonly [number, number, number | null, number | null, number | null];

export function overrideOf(stopIds: readonly string[], [from, to, minPrice, maxPrice, closed]: OverrideRow): Override {
  return {
    from: stopIds[from],
    to: stopIds[to],
    ...(minPrice !== null && { minPrice }),
    ...(maxPrice !== null && { maxPrice }),
    ...(closed !== null && { closed: closed === 1 }),
  };
}

/** The first byte is spare, since an attribute that is set holds at least one. */
export function packOverrides(stopIds: readonly string[], overrides: readonly Override[]): Uint8Array {
  const bytes = Buffer.alloc(1 + BYTES * overrides.length);
  for (const [i, { from, to, minPrice = Number.NaN, maxPrice = Number.NaN, closed }] of overrides.entries()) {
    const at = 1 + BYTES * i;
    bytes.set([stopIds.indexOf(from), stopIds.indexOf(to), CLOSED.indexOf(closed)], at);
    bytes.writeDoubleLE(minPrice, at + 3);
    bytes.writeDoubleLE(maxPrice, at + 11);
  }
  return bytes;
}

export function overrideRows(packed: Uint8Array): OverrideRow[] {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.byteLength);
  const limitAt = (at: number): number | null => {
    const limit = view.getFloat64(at, true);
    return Number.isNaN(limit) ? null : limit;
  };
  return Array.from({ length: (packed.length - 1) / BYTES }, (_, i) => {
    const at = 1 + BYTES * i;
    const [from, to, closed] = packed.subarray(at, at + 3);
    return [from, to, limitAt(at + 3), limitAt(at + 11), CLOSED[closed] === undefined ? null : closed];
  });
}
