// Three-way merges: a new source changes what it had given, and leaves what has been edited or learned since.
import type { Relation, Route } from '../route/schema.ts';
import { type Outline, startingRoute } from './starting-route.ts';

type Fields = Record<string, unknown>;

/** Hears of a field that both sides changed, and where the edit was kept. */
export type OnClash = (path: string) => void;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const keysOf = (...objects: Fields[]): string[] => [...new Set(objects.flatMap((object) => Object.keys(object)))];

/** As JSON, whatever the order of the fields. */
export function isSame(a: unknown, b: unknown): boolean {
  return a === b || (isObject(a) && isObject(b) && keysOf(a, b).every((key) => isSame(a[key], b[key])));
}

/** `next`, with whatever was changed from `base` to `current`. A list is one value. */
export function merged<Value>(base: Value, current: Value, next: Value, onClash?: OnClash, path = ''): Value {
  if (isSame(base, current)) return next;
  if (isSame(base, next) || isSame(current, next)) return current;
  if (!isObject(base) || !isObject(current) || !isObject(next) || Array.isArray(current)) {
    onClash?.(path);
    return current;
  }
  const fields = keysOf(next, current).map((key) => [
    key,
    merged(base[key], current[key], next[key], onClash, path ? `${path}.${key}` : key),
  ]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

const pairOf = ({ from, to }: Relation): string => JSON.stringify([from, to]);
const byPair = ({ relations }: Route): Map<string, Relation> =>
  new Map(relations.map((relation) => [pairOf(relation), relation]));

function mergedRelations(base: Route, current: Route, next: Route, onClash?: OnClash): Relation[] {
  const [before, now, after] = [base, current, next].map(byPair);
  // Learning weighs relations on a scale of its own.
  const popularity = current.relations.reduce((sum, relation) => sum + relation.popularity, 0) / now.size;
  const given = [...after].flatMap(([pair, relation]) => {
    const [was, is] = [before.get(pair), now.get(pair)];
    if (!is) return was ? [] : { ...relation, popularity };
    return was ? merged(was, is, relation, onClash, `${relation.from} → ${relation.to}`) : is;
  });
  const position = (id: string): number => next.stops.findIndex((stop) => stop.id === id);
  const own = current.relations.filter((relation) => {
    const [pair, from] = [pairOf(relation), position(relation.from)];
    return !before.has(pair) && !after.has(pair) && from >= 0 && from < position(relation.to);
  });
  return [...given, ...own];
}

/**
 * The route for the outline `after`, with all that has been edited or learned since it started from `before`.
 * Where the stops differ, it is another route, and loses only what was written leg by leg.
 */
export function revisedRoute(current: Route, before: Outline, after: Outline, onClash?: OnClash): Route {
  const [base, next] = [startingRoute(before), startingRoute(after)];
  const sameStops = isSame(...([current, next].map(({ stops }) => stops.map(({ id }) => id)) as [string[], string[]]));
  const stops = next.stops.map((stop) => {
    const [was, is] = [base, current].map((route) => route.stops.find(({ id }) => id === stop.id));
    if (!was || !is) return stop;
    const { minutesAfterStart, arrivesAfterStart } = stop;
    return { ...merged(was, is, stop, onClash, stop.id), ...(!sameStops && { minutesAfterStart, arrivesAfterStart }) };
  });
  const rest = (route: Route): Route => ({ ...route, stops: [], relations: [] });
  const route = {
    ...merged(rest(base), rest(current), rest(next), onClash),
    stops,
    relations: mergedRelations(base, current, next, onClash),
  };
  if (sameStops) return route;
  const { vehicle, occupancy } = route;
  const cost = vehicle.cost && { ...vehicle.cost, legs: undefined };
  return { ...route, vehicle: { ...vehicle, cost }, occupancy: occupancy?.kind === 'windows' ? occupancy : undefined };
}

/** A route as an outline, to revise it by. Relations without a usual fare count as the operator's own. */
export function outlineOf({ name, currency, timeZone, vehicle, stops, relations, demand }: Route): Outline {
  const fares = relations.flatMap(({ from, to, usualFare }) => (usualFare ? { from, to, fare: usualFare } : []));
  const daysOnSale = Math.max(1, Math.max(...demand.map(({ hoursBefore }) => hoursBefore)) / 24 - 2);
  return { name, currency, timeZone, seats: vehicle.seats, stops, fares, daysOnSale };
}
