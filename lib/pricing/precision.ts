import type { BookingPeriod } from './booking-period.ts';
import type { Layout } from './layout.ts';

/** How finely a table is worked out and kept. Widths, quanta and tolerances are in major units. */
export interface Precision {
  /** Of a gain curve's first cells. It doubles after every 2^cellBits of them. */
  readonly cellWidth: number;
  readonly cellBits: number;
  /** Stored values are multiples of it. */
  readonly quantum: number;
  /** How far a value read between knots may be from the solved one. */
  readonly tolerance: number;
  readonly stepTolerance: number;
  /** How much further apart than the last two the next knots may be. */
  readonly gapGrowth: number;
}

/** How far apart the samples of willingness may be. */
export const sampleRatio = ({ occupancy }: Layout): number => (occupancy.kind === 'windows' ? 1.2 : 1.02);

/**
 * Errors are promised relative to the highest price in any profile. A profile with a long thin tail would make that
 * loose beside the fares that are really charged, so it counts for no more than four typical fares.
 */
export function yardstick({ market }: Layout, booking: BookingPeriod): number {
  let logSum = 0;
  let shares = 0;
  for (const relation of market.relations) {
    for (const { search, share } of booking.askers(relation)) {
      const fare = search.best(relation.costPerSeat)?.price;
      if (!fare) continue;
      logSum += share * Math.log(fare);
      shares += share;
    }
  }
  const typical = shares > 0 ? Math.exp(logSum / shares) : market.topPrice;
  return Math.min(market.topPrice, Math.max(4 * typical, market.topPrice / 50)) || 10 ** -market.scale;
}

export function precisionFor({ market, occupancy, seats, states }: Layout, unit: number): Precision {
  if (occupancy.kind === 'windows') {
    // An error between knots is smooth over the states, so one seat's opportunity cost bears only its share of it.
    if (market.changes)
      return {
        cellWidth: unit / 512,
        cellBits: 4,
        quantum: unit * 5e-4,
        tolerance: unit * 3e-4 * (seats + 4),
        stepTolerance: unit * 2e-3,
        gapGrowth: 2,
      };
    return {
      cellWidth: unit / 512,
      cellBits: 10,
      quantum: unit * 2e-4,
      tolerance: unit * 1e-4 * seats,
      stepTolerance: unit * 4e-4,
      gapGrowth: 1.5,
    };
  }
  if (market.changes)
    return {
      cellWidth: unit / 2048,
      cellBits: 8,
      quantum: unit * 2e-4,
      tolerance: unit * 4e-4,
      stepTolerance: unit * 4e-4,
      gapGrowth: 1.6,
    };
  // Of the 5e-4 promised for an opportunity cost, its two values may take 1.5e-4 each, and the gain curves the rest.
  return {
    cellWidth: unit / (2048 * Math.max(1, market.seatsPerClient)),
    cellBits: 14,
    quantum: unit * (states > 20_000 ? 8e-5 : 4e-5),
    tolerance: unit * 1.5e-4,
    stepTolerance: unit * 2e-4,
    gapGrowth: 1.5,
  };
}
