// Whether a departure sells far ahead of or behind expectation. Sales are counted in seat-legs.

export type Pace = 'ahead' | 'behind' | 'usual';

/** All that the expected sales of a route's departure depend on. */
export interface Stage {
  readonly capacity: number;
  readonly demandFactor: number;
  readonly hoursBefore: number;
}

/** Over departures at one stage whose demand is as planned. */
export interface ExpectedSales {
  readonly mean: number;
  readonly variance: number;
}

/** A gap must pass all three: chance should seldom explain it, and it should be large enough to matter. */
const FAR = { standardDeviations: 2.33, shareOfExpected: 0.1, shareOfVehicle: 0.05 };

/**
 * The root of the quasi-Poisson deviance. For large means it is |sold − mean| / √variance; for small ones it allows
 * for the skew, by which one early party would otherwise look like a rush.
 */
function standardDeviations(sold: number, { mean, variance }: ExpectedSales): number {
  if (variance === 0 || mean === 0) return Number.POSITIVE_INFINITY;
  const deviance = 2 * ((sold > 0 ? sold * Math.log(sold / mean) : 0) - (sold - mean));
  return Math.sqrt((Math.max(0, deviance) * mean) / variance);
}

export function paceOf(sold: number, expected: ExpectedSales, vehicleSeatLegs: number): Pace {
  const gap = Math.abs(sold - expected.mean);
  const matters = gap >= FAR.shareOfExpected * expected.mean && gap >= FAR.shareOfVehicle * vehicleSeatLegs;
  if (!matters || standardDeviations(sold, expected) < FAR.standardDeviations) return 'usual';
  return sold > expected.mean ? 'ahead' : 'behind';
}

/** What is left to expect of a departure that went on sale only after `missed` would have been sold. */
export function expectedSince(missed: ExpectedSales, whole: ExpectedSales): ExpectedSales {
  const share = whole.mean > missed.mean ? 1 - missed.mean / whole.mean : 0;
  return { mean: share * whole.mean, variance: share * whole.variance };
}

/**
 * A late start leaves seats to spare, so fares are lower and sales quicker, and tickets sold elsewhere may be entered
 * at once. Making up for `missed` is therefore no sign of high demand.
 */
export function paceSince(sold: number, missed: ExpectedSales, whole: ExpectedSales, vehicleSeatLegs: number): Pace {
  if (paceOf(sold, whole, vehicleSeatLegs) === 'ahead') return 'ahead';
  return paceOf(sold, expectedSince(missed, whole), vehicleSeatLegs) === 'behind' ? 'behind' : 'usual';
}
