// When a departure is where: by its own times, or else by its route's.

import { isoOf, MINUTE_MS } from '../../common/time.ts';
import { type Span, stopOfCall } from '../../route/market.ts';
import { hasLeft, type StopTimes, timesWith } from '../../route/stop-times.ts';
import type { Services } from '../services.ts';
import { type DeparturePlan, type Stops, startOf } from './departure.ts';

export interface ShownTimes {
  readonly boardsAt: string;
  readonly arrivesAt: string;
}

/** The legs between two stops: those of exactly these ids, or else between the calls at them that lie closest. */
export function spanAmong(stopIds: readonly string[], { from, to }: Stops): Span | undefined {
  const exact = { firstLeg: stopIds.indexOf(from), endLeg: stopIds.indexOf(to) };
  if (exact.firstLeg >= 0 && exact.endLeg > exact.firstLeg) return exact;
  const callsAt = (id: string): number[] =>
    stopIds.flatMap((call, i) => (stopOfCall(call) === stopOfCall(id) ? i : []));
  const spans = callsAt(from).flatMap((firstLeg) => callsAt(to).map((endLeg) => ({ firstLeg, endLeg })));
  const legs = ({ firstLeg, endLeg }: Span): number => endLeg - firstLeg;
  return spans.filter((span) => legs(span) > 0).sort((a, b) => legs(a) - legs(b))[0];
}

export class Trip {
  readonly times: StopTimes;
  private readonly start: number;

  constructor(
    readonly departure: DeparturePlan,
    routeTimes: StopTimes,
    /** Whether the route has this relation now. */
    readonly sells: (span: Span) => boolean,
  ) {
    this.times = timesWith(departure.settings, routeTimes);
    this.start = startOf(departure);
  }

  /** Epoch milliseconds. */
  boardsAt({ firstLeg }: Span): number {
    return this.start + Math.round(this.times.minutes[firstLeg] * MINUTE_MS);
  }

  arrivesAt({ endLeg }: Span): number {
    return this.start + Math.round(this.times.arrivals[endLeg] * MINUTE_MS);
  }

  hasLeft(now: number): boolean {
    return hasLeft(this.times.minutes, (now - this.start) / MINUTE_MS);
  }

  /** An ended ticket may name stops that the departure no longer has. It then gets the whole trip. */
  spanOf(stops: Stops): Span {
    const { stopIds } = this.departure.shape;
    return spanAmong(stopIds, stops) ?? { firstLeg: 0, endLeg: stopIds.length - 1 };
  }

  show(stops: Stops): ShownTimes {
    const span = this.spanOf(stops);
    return { boardsAt: isoOf(this.boardsAt(span)), arrivesAt: isoOf(this.arrivesAt(span)) };
  }
}

/** It needs no table. A departure that has outlived its route, or the route's shape, sells nothing. */
export async function tripOf({ catalogue }: Services, departure: DeparturePlan): Promise<Trip> {
  const { settings, shape, routeRevision, routeTimes } = departure;
  const outline = await catalogue.outline(settings.route, routeRevision);
  if (outline?.hasShape(shape)) return new Trip(departure, outline, (span) => outline.sells(span));
  const unknown = shape.stopIds.map(() => 0);
  return new Trip(departure, routeTimes ?? { minutes: unknown, arrivals: unknown }, () => false);
}
