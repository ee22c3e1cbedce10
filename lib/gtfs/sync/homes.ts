// Which route of the service each of the feed's becomes, and with what document.
import { InputError, show } from '../../common/input-error.ts';
import type { Route } from '../../route/schema.ts';
import { checkedRoute } from '../import-route.ts';
import { best, groupBy } from '../lists.ts';
import { isSame, type OnClash, revisedRoute } from '../merge.ts';
import { type Outline, startingRoute } from '../starting-route.ts';
import type { FeedRoute } from './edition.ts';
import { isSameLine, type Match } from './match.ts';
import type { OwnRoute, StoredRoute } from './memory.ts';
import { idsFor } from './runs.ts';
import { eachOf, type Service, type Tagged } from './service.ts';

export interface Home {
  readonly id: string;
  /** Missing for a new route. */
  readonly stored?: OwnRoute;
  /** Whose edits and learning a new route starts with. */
  readonly parent?: OwnRoute;
  /** What the route is then made from. */
  readonly outline: Outline;
  /** Missing if the one that it has is right. */
  readonly document?: { readonly route: Route; readonly etag?: string };
}

interface Surroundings {
  readonly service: Service;
  readonly stored: readonly StoredRoute[];
  readonly own: readonly OwnRoute[];
  readonly remark: (text: string) => void;
  readonly clashIn: (subject: string) => OnClash;
}

const ROUTE_ID_LENGTH = 64;

/** What can't change while a route has departures. */
const shapeOf = ({ stops, seats, currency }: Outline): string =>
  JSON.stringify([seats, currency, stops.map(({ id }) => id)]);

/** A route stays with most of its runs, or else with its line. */
function claimRoutes(runs: ReadonlyMap<FeedRoute, Match[]>, own: readonly OwnRoute[]): Map<FeedRoute, OwnRoute> {
  const byShape = groupBy(own, ({ memory }) => shapeOf(memory.outline));
  const claims = [...runs].flatMap(([route, matches]) =>
    (byShape.get(shapeOf(route.outline)) ?? []).map((stored) => ({
      route,
      stored,
      weight:
        matches.filter(({ known }) => known?.route === stored).length +
        (isSameLine(stored.memory.line, route.line) ? 0.5 : 0),
    })),
  );
  const claimed = new Map<FeedRoute, OwnRoute>();
  const taken = new Set<OwnRoute>();
  for (const { route, stored, weight } of claims.sort((a, b) => b.weight - a.weight)) {
    if (weight === 0 || claimed.has(route) || taken.has(stored)) continue;
    claimed.set(route, stored);
    taken.add(stored);
  }
  return claimed;
}

const readDocument = (service: Service, id: string): Promise<Tagged<{ route: Route }>> =>
  service.get(`/v1/routes/${id}`);

/** Undefined if the operator's edits and the feed's changes make no route together. */
function revise(
  { remark, clashIn }: Surroundings,
  stored: OwnRoute,
  current: Route,
  outline: Outline,
): Route | undefined {
  try {
    return checkedRoute(revisedRoute(current, stored.memory.outline, outline, clashIn(`route ${stored.id}`)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    remark(
      `Note: the feed's stops and fares can't be joined with the edits of route ${show(stored.id)}: ${error.message}`,
    );
    return undefined;
  }
}

async function existingHome(around: Surroundings, stored: OwnRoute, { outline }: FeedRoute): Promise<Home> {
  const { id, memory, status } = stored;
  if (isSame(memory.outline, outline) && status !== 'failed') return { id, stored, outline };
  const { value, etag } = await readDocument(around.service, id);
  const route = revise(around, stored, value.route, outline);
  if (!route) return { id, stored, outline: memory.outline };
  return {
    id,
    stored,
    outline,
    document: isSame(route, value.route) && status !== 'failed' ? undefined : { route, etag },
  };
}

async function newHome(
  around: Surroundings,
  { name, outline }: FeedRoute,
  matches: readonly Match[],
  taken: Set<string>,
): Promise<Home> {
  const { service, stored } = around;
  const origins = matches.flatMap(({ known }) =>
    known?.route.memory.outline.currency === outline.currency ? known.route : [],
  );
  const parent = best(origins, (origin) => origins.filter((other) => other === origin).length).at(0);
  const inherited = parent && revise(around, parent, (await readDocument(service, parent.id)).value.route, outline);
  const route = inherited ?? startingRoute(outline);
  for (const id of idsFor(name, ROUTE_ID_LENGTH)) {
    if (taken.has(id)) continue;
    const other = stored.find((route) => route.id === id);
    // A sync that was cut off between a route and its timetable has left just this document.
    const left = other && !other.timetable ? await readDocument(service, id) : undefined;
    if (other && !isSame(left?.value.route, route)) continue;
    taken.add(id);
    return {
      id,
      parent,
      outline,
      document: other && other.status !== 'failed' ? undefined : { route, etag: left?.etag },
    };
  }
  throw new Error('ids never run out');
}

/** None for a new route whose every run the operator has removed. */
export async function findHomes(around: Surroundings, matches: readonly Match[]): Promise<Map<FeedRoute, Home>> {
  const runs = groupBy(matches, ({ route }) => route);
  const claimed = claimRoutes(runs, around.own);
  const homes = new Map<FeedRoute, Home>();
  await eachOf(claimed, async ([route, stored]) => homes.set(route, await existingHome(around, stored, route)));
  const taken = new Set<string>();
  for (const [route, own] of runs) {
    if (!claimed.has(route) && !own.every(wasRemoved)) homes.set(route, await newHome(around, route, own, taken));
  }
  return homes;
}

/** By the operator, who may also have given it to a route of their own. */
export const wasRemoved = ({ known }: Match): boolean => Boolean(known && !known.current && !known.given.retiredOn);
