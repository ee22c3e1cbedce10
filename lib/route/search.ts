/** The last index whose value is at most `value` in a rising list, or 0 if there is none. */
export function lastAtOrBelow(rising: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = rising.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Linear between the points, level beyond them. It asks only for the values that it needs. */
export function interpolate(points: readonly number[], at: number, valueAt: (index: number) => number): number {
  const i = lastAtOrBelow(points, at);
  if (i === points.length - 1 || !(at > points[i])) return valueAt(i);
  const share = (at - points[i]) / (points[i + 1] - points[i]);
  return (1 - share) * valueAt(i) + share * valueAt(i + 1);
}
