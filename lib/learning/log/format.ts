// What the reader and the export agree on.
import type { Observation } from '../fit/history.ts';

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

/**
 * What `accepted` can say. With `pending` the client may still buy. An `exchange` was bought in place of another
 * ticket. `elsewhere` was not bought, and its search counts as a client of another route.
 */
export const OUTCOMES = ['yes', 'no', 'pending', 'exchange', 'elsewhere'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export function answerOf(outcome: Outcome): Pick<Observation, 'accepted' | 'isExchange' | 'isElsewhere'> {
  return {
    accepted: outcome === 'pending' ? undefined : outcome === 'yes' || outcome === 'exchange',
    isExchange: outcome === 'exchange',
    isElsewhere: outcome === 'elsewhere',
  };
}

export const LOG_LIMITS = {
  bytes: 500 * 2 ** 20,
  rows: 3_000_000,
  /** One a minute for two years. */
  departures: 1_000_000,
  /** Between a question and its departure. More is a mistyped year. */
  leadDays: 731,
} as const;
