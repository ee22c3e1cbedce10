// Departures are listed by their start. To find those that call at a stop in some period, a search must know how long
// after its start any departure of the route calls there. The range only ever widens.
import { hashOfShape, type RouteRecord, type Shape, type TimeRange, type Times } from './record.ts';
import type { Records } from './records.ts';

/** Of a departure. Without `arrivals` it arrives when it leaves, if it has `minutes`. */
export interface OwnTimes extends Partial<Times> {
  readonly route: string;
  readonly routeRevision: number;
  readonly shape: Shape;
}

function extreme(pick: (a: number, b: number) => number, a: Partial<Times>, b: Partial<Times>): Partial<Times> {
  const each = (own?: readonly number[], other = own): readonly number[] | undefined =>
    own && other ? own.map((at, i) => pick(at, other[i])) : other;
  return { minutes: each(a.minutes, b.minutes), arrivals: each(a.arrivals, b.arrivals) };
}

function widened(
  range: RouteRecord['ownTimes'],
  { minutes, arrivals = minutes }: Partial<Times>,
): RouteRecord['ownTimes'] {
  const { least = {}, most = {} } = range ?? {};
  return {
    least: extreme(Math.min, least, { minutes, arrivals }),
    most: extreme(Math.max, most, { minutes, arrivals }),
  };
}

/** Of all of a route's departures: those with the route's times, and those with their own. */
export const timeRangeOf = ({ ownTimes }: RouteRecord, route: Times): TimeRange =>
  widened(ownTimes, route) as TimeRange;

/** Writes a route's record only if these widen its range. */
export async function noteOwnTimes(records: Records, departures: readonly OwnTimes[]): Promise<void> {
  const timed = departures.filter(({ minutes, arrivals }) => minutes || arrivals);
  for (const id of new Set(timed.map(({ route }) => route))) {
    const own = timed.filter(({ route }) => route === id);
    const change = ({ ownTimes, shape }: RouteRecord): Partial<RouteRecord> | undefined => {
      const wider = own.filter((departure) => hashOfShape(departure.shape) === shape).reduce(widened, ownTimes);
      return JSON.stringify(wider) === JSON.stringify(ownTimes) ? undefined : { ownTimes: wider };
    };
    const seen = await records.since(id, Math.max(...own.map(({ routeRevision }) => routeRevision)));
    if (seen && change(seen)) await records.update(id, change);
  }
}
