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
  /** Replaces it once a step has been too long. */
  readonly waryTolerance?: number;
}

/** How far apart the samples of willingness may be. */
export const sampleRatio = ({ occupancy }: Layout): number => (occupancy.kind === 'windows' ? 1.3 : 1.02);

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

/** In units of the yardstick. */
function relativePrecision({ market, occupancy, seats, states }: Layout): Precision {
  if (occupancy.kind === 'windows' && market.changes) {
    // Profit is flat around the best price. Against tables five times as fine, these lose 0.02% of it.
    const [tolerance, stepTolerance] = [Math.min(0.1, 1.5e-3 * seats), Math.min(0.01, 1e-3 * seats)];
    return { cellWidth: 1 / 512, cellBits: 3, quantum: 1e-3, tolerance, stepTolerance };
  }
  if (occupancy.kind === 'windows') {
    // An error between knots is smooth over the states, so one seat's opportunity cost bears only its share of it.
    return { cellWidth: 1 / 512, cellBits: 10, quantum: 2e-4, tolerance: 1e-4 * seats, stepTolerance: 8e-4 };
  }
  if (market.changes) return { cellWidth: 1 / 2048, cellBits: 8, quantum: 2e-4, tolerance: 4e-4, stepTolerance: 4e-4 };
  // An opportunity cost is promised within 5e-4. A large table spends more of that to be quick and small.
  const cells = { cellWidth: 1 / (2048 * Math.max(1, market.seatsPerClient)), cellBits: 14 };
  if (states <= 20_000) return { ...cells, quantum: 4e-5, tolerance: 1.3e-4, stepTolerance: 2e-4 };
  // While rows are smooth, a step errs far less than estimated, and alike in neighbouring states. A step that is too long
  // shows that they no longer are: at the edge of stability, neighbours err by the whole estimate in opposite ways.
  const steps =
    market.method === 'poisson' ? { stepTolerance: 1.6e-3, waryTolerance: 1.5e-4 } : { stepTolerance: 8e-4 };
  return { ...cells, quantum: 8e-5, tolerance: 1.8e-4, ...steps };
}

export function precisionFor(layout: Layout, unit: number): Precision {
  const { cellWidth, cellBits, quantum, tolerance, stepTolerance, waryTolerance } = relativePrecision(layout);
  return {
    cellWidth: unit * cellWidth,
    cellBits,
    quantum: unit * quantum,
    tolerance: unit * tolerance,
    stepTolerance: unit * stepTolerance,
    waryTolerance: waryTolerance && unit * waryTolerance,
  };
}
