/** Weights below this, relative to the mode's, are left out. They add up to less than 1e-7. */
const NEGLIGIBLE = 1e-7;

/** A count that a Poisson variable with this mean as good as never passes. */
export function poissonReach(mean: number): number {
  return Math.ceil(mean + 5 * Math.sqrt(mean) + 5);
}

/** Poisson(k; mean) for k = first, first + 1, …, summing to 1. */
export function poissonWeights(mean: number): { first: number; weights: number[] } {
  // Outward from the mode, because exp(-mean) underflows past 745.
  const mode = Math.floor(mean);
  const weights = [1];
  let sum = 1;
  for (let k = mode, weight = 1; k > 0 && weight > NEGLIGIBLE; k--) {
    weight *= k / mean;
    weights.push(weight);
    sum += weight;
  }
  const first = mode - weights.length + 1;
  weights.reverse();
  for (let k = mode + 1, weight = mean / k; weight > NEGLIGIBLE; weight *= mean / ++k) {
    weights.push(weight);
    sum += weight;
  }
  for (let i = 0, scale = 1 / sum; i < weights.length; i++) weights[i] *= scale;
  return { first, weights };
}
