import type { Route } from './schema.ts';

/** For each stop, in minutes after the start: when the vehicle leaves it, and when it gets there. */
export interface StopTimes {
  readonly minutes: readonly number[];
  readonly arrivals: readonly number[];
}

export function timesOfRoute({ stops }: Route): StopTimes {
  const minutes = stops.map(({ minutesAfterStart = 0 }) => minutesAfterStart);
  return { minutes, arrivals: stops.map(({ arrivesAfterStart }, i) => arrivesAfterStart ?? minutes[i]) };
}

/** A departure that has its own `minutes` takes no arrivals from the route either. */
export function timesWith(own: Partial<StopTimes>, route: StopTimes): StopTimes {
  return { minutes: own.minutes ?? route.minutes, arrivals: own.arrivals ?? own.minutes ?? route.arrivals };
}

/** Whether a vehicle has left the last stop where anyone could board, so many minutes after its start. */
export const hasLeft = (minutes: readonly number[], minutesGone: number): boolean =>
  minutesGone >= Math.max(0, ...minutes.slice(0, -1));

export type Progress = 'open' | 'closed' | 'under-way' | 'departed';

export function progressOf(minutes: readonly number[], minutesGone: number, closed: boolean): Progress {
  if (hasLeft(minutes, minutesGone)) return 'departed';
  if (closed) return 'closed';
  return minutesGone >= 0 ? 'under-way' : 'open';
}
