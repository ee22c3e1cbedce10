// A sync keeps nothing on the machine that runs it. What it last gave a route is in the `source` of that route's
// timetable, and tells it both which routes are its own and what the operator has changed since.
import { z } from 'zod';
import { InputError } from '../../common/input-error.ts';
import { routeSchema } from '../../route/schema.ts';
import type { Run, Timetable } from '../../timetables/timetable.ts';
import type { Outline } from '../starting-route.ts';
import type { Edition } from './edition.ts';
import { type AppliedTimetable, eachOf, type RouteSummary, type Service, type Tagged } from './service.ts';

const FORMAT = 1;

const givenSchema = z.object({
  run: z.custom<Run>(),
  /** The feed's trips, and the id that it would get from them today. */
  trips: z.array(z.string()),
  name: z.string(),
  /** Since when the feed lacks it. It is remembered while a booked departure of it may be left. */
  retiredOn: z.iso.date().optional(),
  /** Booked departures of other runs that are this one's vehicle on their dates. */
  standIns: z.array(z.string()).optional(),
});

const memorySchema = z.object({
  sync: z.literal(FORMAT),
  feed: z.object({ name: z.string().optional(), agencies: z.array(z.string()) }),
  line: z.object({ id: z.string(), name: z.string() }),
  outline: routeSchema.pick({ name: true, currency: true, timeZone: true, stops: true, learn: true }).extend({
    seats: z.int(),
    daysOnSale: z.int(),
    /** The positions of two stops, and their fare. */
    fares: z.array(z.tuple([z.int(), z.int(), z.number()])),
  }),
  runs: z.array(givenSchema),
});

export type GivenRun = z.infer<typeof givenSchema>;

export interface Memory extends Omit<z.infer<typeof memorySchema>, 'sync' | 'outline'> {
  readonly outline: Outline;
}

export interface StoredRoute extends RouteSummary {
  readonly timetable?: Tagged<AppliedTimetable>;
  readonly memory?: Memory;
}

/** One that a sync of this feed made. */
export type OwnRoute = StoredRoute & Required<Pick<StoredRoute, 'timetable' | 'memory'>>;

export function toSource({ outline, ...rest }: Memory): Timetable['source'] {
  const position = new Map(outline.stops.map(({ id }, i) => [id, i]));
  const fares = outline.fares.map(({ from, to, fare }) => [position.get(from), position.get(to), fare]);
  return { sync: FORMAT, ...rest, outline: { ...outline, fares } };
}

function fromSource(route: string, source: unknown): Memory | undefined {
  const format = (source as { sync?: unknown } | undefined)?.sync;
  if (format === undefined) return undefined;
  const { data, error } = memorySchema.safeParse(source);
  if (!data) {
    const fault =
      Number(format) > FORMAT
        ? 'was synced by a newer Fareline; upgrade this one'
        : 'has a timetable whose source is damaged; put it again with "source": {} to have sync leave the route alone';
    throw new InputError(fault, { source: `route ${route}`, cause: error });
  }
  const { sync: _, outline, ...rest } = data;
  const fares = outline.fares.map(([from, to, fare]) => ({
    from: outline.stops[from].id,
    to: outline.stops[to].id,
    fare,
  }));
  return { ...rest, outline: { ...outline, fares } };
}

/** Every route of the service, in order of id. */
export async function readRoutes(service: Service, onProgress: (share: number) => void): Promise<StoredRoute[]> {
  const routes: StoredRoute[] = await service.list<RouteSummary>('/v1/routes');
  let done = 0;
  await eachOf(routes.entries(), async ([i, route]) => {
    const timetable = await service.find<AppliedTimetable>(`/v1/routes/${route.id}/timetable`);
    routes[i] = { ...route, timetable, memory: fromSource(route.id, timetable?.value.source) };
    onProgress(++done / routes.length);
  });
  return routes;
}

/**
 * The routes of this feed's earlier editions, and the feed's name if it has one. A feed is known by its name, or else
 * by its agencies; if those have changed, by a line with the very same stops.
 */
export function ownRoutes(stored: readonly StoredRoute[], edition: Edition): { own: OwnRoute[]; name?: string } {
  const synced = stored.filter((route): route is OwnRoute => route.memory !== undefined);
  const printOf = ({ line, outline }: Pick<Memory, 'line' | 'outline'>): string =>
    JSON.stringify([line.id, outline.stops.map(({ id, name }) => [id, name])]);
  const prints = new Set(edition.routes.map(printOf));
  const isEdition = ({ memory }: OwnRoute): boolean => {
    const { name, agencies } = memory.feed;
    if (name !== undefined && edition.name !== undefined) return name === edition.name;
    const bothUnnamed = name === edition.name;
    return prints.has(printOf(memory)) || (bothUnnamed && agencies.some((agency) => edition.agencies.includes(agency)));
  };
  const feedOf = ({ memory: { feed } }: OwnRoute): string => JSON.stringify(feed.name ?? feed.agencies);
  const feeds = new Set(synced.filter(isEdition).map(feedOf));
  const own = synced.filter((route) => feeds.has(feedOf(route)));
  return { own, name: edition.name ?? own.find(({ memory }) => memory.feed.name)?.memory.feed.name };
}
