/** Where the metrics are in CloudWatch. Their one dimension holds the deployment's name. */
export const METRIC_NAMESPACE = 'Fareline';
export const METRIC_DIMENSION = 'service';

/** Each is a count. */
export const METRICS = {
  /** Questions that got a price. */
  quotes: 'Quotes',
  /** Questions that got none, and bookings that were turned down. */
  refusals: 'Refusals',
  bookings: 'Bookings',
  solves: 'Solves',
  failedSolves: 'FailedSolves',
  failedRefits: 'FailedRefits',
  /** Faults that were answered with 503 or worked around, so that Lambda's own Errors miss them. */
  faults: 'Faults',
} as const;

export interface Metrics {
  count(metric: keyof typeof METRICS, times?: number): void;
  /** Sends what was counted. A handler calls it before it returns, since Lambda then freezes the process. */
  flush(): void;
}

/** An Error among the fields is written with its stack and cause. */
export type LogFields = Readonly<Record<string, unknown>>;

export interface Log {
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
  /** Every line that `work` writes carries this id. */
  forRequest<Result>(requestId: string, work: () => Result): Result;
}
