import type { RouteStatus } from '../../catalogue/record.ts';
import type { NamedStop } from '../../office/standing.ts';
import type { Relation, Route } from '../../route/schema.ts';
import { call, getTagged, noneIfMissing, type Page, path, type Tagged } from '../api.ts';
import { remembered } from '../remembered.ts';

export interface RouteSummary {
  readonly id: string;
  readonly name?: string;
  readonly revision: number;
  /** The revision that quotes use. */
  readonly readyRevision?: number;
  readonly status: RouteStatus;
  readonly error?: string;
  readonly firstStop?: NamedStop;
  readonly lastStop?: NamedStop;
  readonly stopCount?: number;
  readonly seats?: number;
}

export type RouteDetails = Tagged<RouteSummary & { readonly route: Route }>;

/** As much of a route as every role may read. */
export interface Line extends Pick<Route, 'name' | 'stops' | 'currency' | 'timeZone'> {
  readonly id: string;
  readonly relations: readonly Pick<Relation, 'from' | 'to'>[];
}

export async function fetchRoute(id: string): Promise<RouteDetails> {
  const details = await getTagged<RouteDetails>(path`/routes/${id}`);
  return { ...details, name: details.route.name };
}

export const lineOf = ({ id, route }: RouteDetails): Line => ({ ...route, id });

/** The zone of dates that concern no single line: that of a line on sale, or else this computer's. */
export const officeZone = remembered(async () => {
  const { items } = await call<Page<{ timeZone?: string }>>('GET', '/stops', { query: { limit: 1 } });
  return items[0]?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
});

/** Departures and tickets outlive their route. Its stops are then known by their ids. */
export const fetchLine = remembered(async (id: string): Promise<Line> => {
  const line = await call<Line>('GET', path`/routes/${id}/stops`).catch(noneIfMissing);
  return line ? { ...line, id } : { id, stops: [], relations: [], currency: 'XXX', timeZone: await officeZone() };
});

/** Looks up the lines of these routes, each of which is read once. */
export async function fetchLines(ids: readonly string[]): Promise<(id: string) => Line> {
  const lines = new Map(
    (await Promise.all([...new Set(ids)].map((id) => fetchLine(id)))).map((line) => [line.id, line]),
  );
  return (id) => lines.get(id) as Line;
}

export const isSolving = ({ status }: RouteSummary): boolean => status === 'solving';

/** A route or a stop. */
export const nameOf = ({ id, name }: { id: string; name?: string }): string => name?.trim() || id;

export const stopName = ({ stops }: Pick<Line, 'stops'>, id: string): string =>
  nameOf(stops.find((stop) => stop.id === id) ?? { id });

export interface Trip {
  readonly from: string;
  readonly to: string;
}

const isolated = (name: string): string => (/[\u0590-\u08ff\u202a-\u202e]/.test(name) ? `\u2068${name}\u2069` : name);

/** Each name is isolated, so that names written right to left can't turn the arrow's meaning around. */
export const fromTo = (from: string, to: string): string => `${isolated(from)} → ${isolated(to)}`;

/** With its ends, unless its name has them: both directions of a line may have one name. */
export function lineName(line: Pick<Line, 'id' | 'name' | 'stops'>): string {
  const ends = line.stops.filter((_, i) => i === 0 || i === line.stops.length - 1).map(nameOf);
  return ends.every((end) => nameOf(line).includes(end))
    ? nameOf(line)
    : `${nameOf(line)} (${fromTo(ends[0], ends[1])})`;
}

export const tripName = (line: Pick<Line, 'stops'>, { from, to }: Trip): string =>
  fromTo(stopName(line, from), stopName(line, to));

export const sameTrip = (a: Trip, b?: Trip): boolean => a.from === b?.from && a.to === b.to;

export const stopOptions = (line: Pick<Line, 'stops'>, ids: readonly string[]): [string, string][] =>
  line.stops.filter(({ id }) => ids.includes(id)).map((stop) => [stop.id, nameOf(stop)]);
