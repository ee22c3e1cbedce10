// Which stretches of which routes lead from one place to another, whatever the time.
import type { Outline } from '../catalogue/outline.ts';
import type { TimeRange } from '../catalogue/record.ts';
import { type Span, stopOfCall } from '../route/market.ts';
import type { NetworkMap } from './map.ts';
import { detourKm, OUT_OF_REACH, type Place } from './places.ts';
import type { Line } from './records.ts';

/** A line with what its route's record says. */
export interface RunningLine extends Line {
  readonly outline: Outline;
  /** Of all its departures. */
  readonly times: TimeRange;
}

export interface Stretch extends Span {
  readonly line: RunningLine;
}

/** The ways to one stop, and on from it, in one currency. */
export interface Interchange<Way> {
  readonly to: readonly Way[];
  readonly onward: readonly Way[];
}

export interface Connections<Way = Stretch> {
  readonly direct: readonly Way[];
  readonly changes: readonly Interchange<Way>[];
}

export interface Ends {
  readonly from: Place;
  readonly to: Place;
  readonly maxChanges: number;
}

/** The lines that can have a part in a journey, as far as their stops tell. */
export function linesBetween(map: NetworkMap, { from, to, maxChanges }: Ends): Line[] {
  const [firsts, lasts] = [map.linesAt(from), map.linesAt(to)];
  if (maxChanges === 0) return firsts.filter((line) => lasts.includes(line));
  const stopsOf = ({ stops }: Line): string[] => stops.map(({ id }) => stopOfCall(id));
  const meeting = (lines: Line[], others: Line[]): Line[] => {
    const shared = new Set(others.flatMap(stopsOf));
    return lines.filter((line) => stopsOf(line).some((id) => shared.has(id)));
  };
  return [...new Set([...meeting(firsts, lasts), ...meeting(lasts, firsts)])];
}

/** A call that a client may use, and how far it is from the place. */
interface Access {
  readonly position: number;
  readonly km: number;
  /** False for `A~2`, where the client named `A`. */
  readonly isAsNamed: boolean;
}

const at = (position: number): Access[] => [{ position, km: 0, isAsNamed: true }];

function accessTo(place: Place, { stops }: Line): Access[] {
  const calls = stops.map((stop, position) => ({ position, km: detourKm(place, stop), isAsNamed: stop.id === place }));
  return calls.filter(({ km }) => km < OUT_OF_REACH);
}

/** As for a quote: the relation with exactly the ids that were named, or else the nearest, or else the shortest ride. */
function stretchBetween(line: RunningLine, starts: readonly Access[], ends: readonly Access[]): Stretch | undefined {
  const { outline } = line;
  const ways = starts.flatMap((start) =>
    ends.map((end) => ({
      firstLeg: start.position,
      endLeg: end.position,
      rank: [
        start.isAsNamed && end.isAsNamed ? 0 : 1,
        start.km + end.km,
        outline.arrivals[end.position] - outline.minutes[start.position],
        end.position - start.position,
      ],
    })),
  );
  const [best] = ways
    .filter((way) => outline.sells(way))
    .sort((a, b) => a.rank.map((value, i) => value - b.rank[i]).find((difference) => difference !== 0) ?? 0);
  return best && { line, firstLeg: best.firstLeg, endLeg: best.endLeg };
}

export function connectionsOf(lines: readonly RunningLine[], { from, to, maxChanges }: Ends): Connections {
  const direct: Stretch[] = [];
  const interchanges = new Map<string, { to: Stretch[]; onward: Stretch[] }>();
  const isEnd = (id: string): boolean => [from, to].some((end) => typeof end === 'string' && stopOfCall(end) === id);

  for (const line of lines) {
    const [starts, ends] = [accessTo(from, line), accessTo(to, line)];
    const whole = stretchBetween(line, starts, ends);
    if (whole) direct.push(whole);
    if (maxChanges === 0) continue;
    for (const [position, stop] of line.stops.entries()) {
      const id = stopOfCall(stop.id);
      if (isEnd(id)) continue;
      // Nobody rides to a change that is nearer to them than the stop where they would board.
      const nearer = (calls: Access[], place: Place): Access[] => calls.filter(({ km }) => km < detourKm(place, stop));
      const key = `${line.currency} ${id}`;
      const ways = interchanges.get(key) ?? { to: [], onward: [] };
      interchanges.set(key, ways);
      const there = stretchBetween(line, nearer(starts, from), at(position));
      const onward = stretchBetween(line, at(position), nearer(ends, to));
      if (there) ways.to.push(there);
      if (onward) ways.onward.push(onward);
    }
  }
  return { direct, changes: [...interchanges.values()].filter(({ to, onward }) => to.length > 0 && onward.length > 0) };
}
