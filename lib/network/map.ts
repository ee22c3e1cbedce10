import { InputError } from '../common/input-error.ts';
import { stopOfCall } from '../route/market.ts';
import type { Route } from '../route/schema.ts';
import { NETWORK_LIMITS } from './limits.ts';
import { detourKm, OUT_OF_REACH, type Place } from './places.ts';
import type { Line, MapRecord } from './records.ts';

export function lineOf(id: string, { name, currency, timeZone, stops }: Route): Line {
  const calls = stops.map(({ id, name, lat, lon, radiusKm }) => ({ id, name, lat, lon, radiusKm }));
  return { id, name, currency, timeZone, stops: calls };
}

export interface Call {
  readonly line: Line;
  readonly stop: Line['stops'][number];
}

/** Which routes call where, at one moment. */
export class NetworkMap {
  private readonly byId = new Map<string, Line>();
  private calls?: Map<string, Call[]>;

  constructor(lines: readonly Line[], changes: MapRecord['changes'] = []) {
    for (const change of [...lines, ...changes]) {
      if (typeof change === 'string') this.byId.delete(change);
      else this.byId.set(change.id, change);
    }
  }

  /** By id. */
  get lines(): Line[] {
    return [...this.byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  line(id: string): Line | undefined {
    return this.byId.get(id);
  }

  /** By the stop's id, where a route's second call at `A` is one at `A`. */
  get callsByStop(): ReadonlyMap<string, readonly Call[]> {
    if (this.calls) return this.calls;
    this.calls = new Map();
    for (const line of this.lines) {
      for (const stop of line.stops) {
        const id = stopOfCall(stop.id);
        if (!this.calls.get(id)?.push({ line, stop })) this.calls.set(id, [{ line, stop }]);
      }
    }
    return this.calls;
  }

  /** Those that call at a stop, or have a place in reach. */
  linesAt(place: Place): Line[] {
    const calling = typeof place === 'string' && this.callsByStop.get(stopOfCall(place))?.map(({ line }) => line);
    const candidates = new Set(typeof place === 'string' ? calling || [] : this.lines);
    return [...candidates].filter(({ stops }) => stops.some((stop) => detourKm(place, stop) < OUT_OF_REACH));
  }

  /** Refuses a line that would take the network beyond a limit, or further beyond it. */
  requireRoomFor(line: Line): void {
    const after = new NetworkMap([...this.byId.values()], [line]);
    const sizes: [(map: NetworkMap) => number, number, string][] = [
      [(map) => map.byId.size, NETWORK_LIMITS.routes, 'routes'],
      [(map) => map.countStops(), NETWORK_LIMITS.stops, 'stops'],
      [(map) => map.countCharacters(), NETWORK_LIMITS.mapCharacters, "characters in its routes' stops"],
    ];
    for (const [sizeOf, most, what] of sizes) {
      if (sizeOf(after) <= most || sizeOf(after) <= sizeOf(this)) continue;
      const limit = `${most.toLocaleString('en')} ${what}`;
      throw new InputError(
        `a network may have ${limit}, and this route would exceed that; delete routes that no longer run`,
      );
    }
  }

  private countStops(): number {
    const stops = new Set<string>();
    for (const line of this.byId.values()) for (const id of measured(line).stopIds) stops.add(id);
    return stops.size;
  }

  private countCharacters(): number {
    return [...this.byId.values()].reduce((sum, line) => sum + measured(line).characters, 0);
  }
}

/** Kept, because a feed's upload measures the whole network once for each of its routes. */
const measures = new WeakMap<Line, { stopIds: string[]; characters: number }>();

function measured(line: Line): { stopIds: string[]; characters: number } {
  const known = measures.get(line) ?? {
    stopIds: line.stops.map(({ id }) => stopOfCall(id)),
    characters: JSON.stringify(line).length,
  };
  measures.set(line, known);
  return known;
}
