export interface Estimate {
  readonly mean: number;
  readonly standardError: number;
}

/** A mean with its 95% confidence interval. */
export interface Interval {
  readonly mean: number;
  readonly low: number;
  readonly high: number;
}

export interface Gain {
  /** Per departure, in major units. */
  readonly profit: Interval;
  /** Of the baseline's profit. Null unless that is clearly above 0, since a ratio would then mislead. */
  readonly percent: Interval | null;
}

/** A spread is never judged from fewer samples than this, even where the mean is taken over fewer. */
export const FEWEST_SAMPLES = 30;

export function mean(values: Float64Array): number {
  // Summing differences from the first keeps the mean of equal values exact.
  return values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
}

/** The mean of the first `counted` samples, and its standard error from the spread of them all. */
export function estimate(samples: Float64Array, counted = samples.length): Estimate {
  const centre = mean(samples);
  const variance = samples.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (samples.length - 1);
  return { mean: mean(samples.subarray(0, counted)), standardError: Math.sqrt(variance / counted) };
}

/** The 97.5% point of Student's t by Fisher's expansion, good to 2% from 4 degrees of freedom and to four digits from 29. */
function studentT(degrees: number): number {
  const z = 1.959964;
  return z + (z ** 3 + z) / (4 * degrees) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degrees ** 2);
}

/** How much more `ours` earns than `theirs`. The samples are paired: each place holds one departure's two profits. */
export function pairedGain(ours: Float64Array, theirs: Float64Array, counted = ours.length): Gain {
  const t = studentT(ours.length - 1);
  const around = (centre: number, error: number): Interval => ({
    mean: centre,
    low: centre - t * error,
    high: centre + t * error,
  });
  const excessOver = (ratio: number): Estimate =>
    estimate(
      ours.map((profit, i) => profit - ratio * theirs[i]),
      counted,
    );

  const difference = excessOver(1);
  const profit = around(difference.mean, difference.standardError);
  const base = estimate(theirs, counted);
  if (base.mean <= t * base.standardError) return { profit, percent: null };
  // The baseline's mean is uncertain too; the delta method for a ratio takes that in.
  const share = difference.mean / base.mean;
  return { profit, percent: around(100 * share, (100 * excessOver(1 + share).standardError) / base.mean) };
}

/** The value below which this share of a rising list lies. */
export function quantile(rising: ArrayLike<number>, share: number): number {
  const place = share * (rising.length - 1);
  const below = Math.floor(place);
  return rising[below] + (place - below) * (rising[Math.ceil(place)] - rising[below]);
}
