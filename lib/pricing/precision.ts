import type { Market } from '../route/market.ts';
import type { PriceSearch } from './best-price.ts';
import type { Layout } from './layout.ts';

/** How finely a table is worked out and kept. All but `mostCells` are in major units. */
export interface Precision {
  /** Of a gain curve's cells. */
  readonly cellWidth: number;
  readonly mostCells: number;
  /** Stored values are multiples of it. */
  readonly quantum: number;
  /** How far a value read between knots may be from the solved one. */
  readonly tolerance: number;
}

export const MOST_CELLS = { exact: 32_768, windows: 1_024 } as const;

/**
 * Errors are promised relative to the highest price in any profile. A profile with a long thin tail would make that
 * loose beside the fares that are really charged, so it counts for no more than four typical fares.
 */
function yardstick(market: Market, searches: readonly PriceSearch[]): number {
  let logSum = 0;
  let shares = 0;
  for (const { index, share, costPerSeat } of market.relations) {
    const fare = searches[index].best(costPerSeat)?.price;
    if (!fare) continue;
    logSum += share * Math.log(fare);
    shares += share;
  }
  const typical = shares > 0 ? Math.exp(logSum / shares) : market.topPrice;
  return Math.min(market.topPrice, Math.max(4 * typical, market.topPrice / 50)) || 10 ** -market.scale;
}

export function precisionFor(market: Market, layout: Layout, searches: readonly PriceSearch[]): Precision {
  const unit = yardstick(market, searches);
  if (layout.occupancy.kind === 'windows') {
    // An error between knots is smooth over the states, so one seat's opportunity cost bears only its share of it.
    const tolerance = unit * 1e-4 * market.seats;
    return { cellWidth: unit / 512, mostCells: MOST_CELLS.windows, quantum: unit * 2e-4, tolerance };
  }
  // Of the 5e-4 promised for an opportunity cost, its two values may take 1.5e-4 each, and the gain curves the rest.
  return {
    cellWidth: unit / (2048 * Math.max(1, market.seatsPerClient)),
    mostCells: MOST_CELLS.exact,
    quantum: unit * 4e-5,
    tolerance: unit * 1.5e-4,
  };
}
