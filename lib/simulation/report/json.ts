import type { Simulation } from '../simulate.ts';

/** What `--json` prints. Programs read these fields, so they are picked one by one. */
export function jsonReport(simulation: Simulation): string {
  const { departures, bound, strategies, gains, losesTo, seed, truth, leadTimes, robustness } = simulation;
  const { currency } = truth.route;
  return JSON.stringify(
    { departures, bound, strategies, gains, losesTo, seed, currency, leadTimes, robustness },
    null,
    2,
  );
}
