export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** Epoch milliseconds: from `after`, included, up to `before`, excluded. */
export interface Period {
  readonly after?: number;
  readonly before?: number;
}

/** Epoch milliseconds as RFC 3339, in UTC. */
export const isoOf = (instant: number): string => new Date(instant).toISOString();

/** Bounds a piece of work by the time that it really takes, whatever the service's clock says. */
export interface Deadline {
  hasPassed(): boolean;
}

export function deadlineIn(ms: number): Deadline {
  const end = performance.now() + ms;
  return { hasPassed: () => performance.now() > end };
}
