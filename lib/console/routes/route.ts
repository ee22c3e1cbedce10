import type { RouteStatus } from '../../catalogue/record.ts';
import type { Route } from '../../route/schema.ts';
import { callWithTag, path } from '../api.ts';

export interface RouteSummary {
  readonly id: string;
  readonly name?: string;
  readonly revision: number;
  /** The revision that quotes use. */
  readonly readyRevision?: number;
  readonly status: RouteStatus;
  readonly error?: string;
}

export interface RouteDetails extends RouteSummary {
  readonly route: Route;
  readonly etag: string;
}

export async function fetchRoute(id: string): Promise<RouteDetails> {
  const { value, etag } = await callWithTag<RouteDetails>('GET', path`/routes/${id}`);
  return { ...value, name: value.route.name, etag };
}

export const isSolving = ({ status }: RouteSummary): boolean => status === 'solving';

export const routeName = ({ id, name }: RouteSummary): string => name?.trim() || id;

export const stopName = ({ stops }: Route, id: string): string =>
  stops.find((stop) => stop.id === id)?.name?.trim() || id;

export interface Journey {
  readonly from: string;
  readonly to: string;
}

/** Each name is isolated, so that names written right to left can't turn the arrow's meaning around. */
export const journeyName = (route: Route, { from, to }: Journey): string =>
  [from, to].map((id) => isolated(stopName(route, id))).join(' → ');

const isolated = (name: string): string => (/[\u0590-\u08ff\u202a-\u202e]/.test(name) ? `\u2068${name}\u2069` : name);

export const sameJourney = (a: Journey, b?: Journey): boolean => a.from === b?.from && a.to === b.to;

export const stopOptions = (route: Route, ids: readonly string[]): [string, string][] =>
  route.stops.filter(({ id }) => ids.includes(id)).map(({ id }) => [id, stopName(route, id)]);
