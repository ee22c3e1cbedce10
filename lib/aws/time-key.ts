// Sort keys that order by time: an ISO instant, `#`, and something that makes the key unique.
import { isoOf, type Period } from '../common/time.ts';

const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');

/** Outside the years 0 to 9999 an ISO instant gains a sign, and no longer sorts. */
const sortable = (instant: number): string => isoOf(Math.max(0, Math.min(LAST_INSTANT, instant)));

export const timeKey = (instant: number, unique: string): string => `${sortable(instant)}#${unique}`;

/**
 * The bounds of a BETWEEN for the keys from `after`, included, up to `before`, excluded, that lie beyond the key
 * `last`. A bare instant sorts before all of its own keys. Undefined if there can be none.
 */
export function keyRange({ after, before }: Period, last?: string, descending = false): [string, string] | undefined {
  let [low, high] = [sortable(after ?? 0), before === undefined || before > LAST_INSTANT ? '~' : sortable(before)];
  // A space sorts before every character of a key, and a tilde after, so these fall just beside `last`.
  if (last !== undefined && !descending && last >= low) low = `${last} `;
  if (last !== undefined && descending && last <= high) {
    high = `${last.slice(0, -1)}${String.fromCharCode(last.charCodeAt(last.length - 1) - 1)}~`;
  }
  return low <= high ? [low, high] : undefined;
}
