// What the reader and the export agree on.

export const REQUIRED_COLUMNS = ['quoted_at', 'departs_at', 'from', 'to', 'price'] as const;
export const COLUMNS = [
  ...REQUIRED_COLUMNS,
  'accepted',
  'seats',
  'departure',
  'shopper',
  'demand_factor',
  'search',
] as const;
export type Column = (typeof COLUMNS)[number];

/** In `accepted`: the client may still buy. */
export const PENDING = 'pending';
/** In `accepted`: bought in exchange for another ticket, so no new demand. */
export const EXCHANGE = 'exchange';

export const LOG_LIMITS = {
  bytes: 500 * 2 ** 20,
  rows: 3_000_000,
  /** One a minute for two years. */
  departures: 1_000_000,
  /** Between a question and its departure. More is a mistyped year. */
  leadDays: 731,
} as const;
