/** In standard errors: by chance, in one log of a thousand. */
export const SIGNIFICANT = 3.1;

/** What a log shows of one of a route's fields. */
export interface Finding<Value> {
  /** Undefined if the route is to go without the field. */
  readonly value: Value | undefined;
  /** About the smallest effect, as a share, that would have stood out from chance. Infinite if none would. */
  readonly margin: number;
}

/**
 * Whether a sum of `terms` squared standard errors is too large for chance, where those errors were themselves
 * estimated with `freedom` degrees of freedom. It is Paulson's approximation of the F distribution.
 */
export function isBeyondChance(squares: number, terms: number, freedom = Number.POSITIVE_INFINITY): boolean {
  const [a, b, root] = [2 / (9 * terms), 2 / (9 * freedom), Math.cbrt(squares / terms)];
  return ((1 - b) * root - (1 - a)) / Math.sqrt(a + b * root ** 2) > SIGNIFICANT;
}
