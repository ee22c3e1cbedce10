/** The largest route that Fareline accepts. */
export const ROUTE_LIMITS = {
  documentBytes: 4 * 1024 * 1024,
  stops: 64,
  /** Every pair of those stops. */
  relations: 2_016,
  seats: 1_000,
  /** Of one acceptance profile, or of the curve of demand or of willingness. */
  points: 1_000,
  /** The distinct times at which relations' periods begin. */
  periods: 32,
  partySize: 20,
  expectedClients: 20_000,
  /** Of an id or a name. Every departure keeps a copy of the stop ids in its one item. */
  textLength: 200,
  /** In major units. Far enough below 2^53 that sums of minor units stay exact. */
  amount: 1_000_000_000,
} as const;

/** How far one departure's demand may be from its route's. A table reaches the upper end. */
export const DEMAND_FACTOR = { min: 0.05, max: 10 } as const;

/** What clients at one time may be willing to pay, relative to their profile. */
export const WILLINGNESS = { min: 0.1, max: 10 } as const;

/** A departure's vehicle may have up to so many times its route's seats. */
export const LARGEST_VEHICLE = 2;
