// What an operator may set on a departure, given its route.

import { isDeepStrictEqual } from 'node:util';
import { InputError, type Issue, show } from '../../common/input-error.ts';
import { LARGEST_VEHICLE } from '../../route/limits.ts';
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { type StopTimes, timesOfRoute, timesWith } from '../../route/stop-times.ts';
import { type DepartureSettings, type Override, pairOf } from './departure.ts';

/** RFC 7396: null removes a setting, and a list is replaced whole. */
export type SettingsPatch = { readonly [Name in keyof DepartureSettings]?: DepartureSettings[Name] | null };

export function merge(settings: DepartureSettings, patch: SettingsPatch): DepartureSettings {
  const kept = Object.entries({ ...settings, ...patch }).filter(([, value]) => value !== null && value !== undefined);
  return { route: settings.route, departsAt: settings.departsAt, ...Object.fromEntries(kept) };
}

/** Without what means nothing among other stops: the stop times, and the overrides of trips that are gone. */
export function carriedOver(
  settings: DepartureSettings,
  from: readonly string[],
  to: readonly string[],
): DepartureSettings {
  if (isDeepStrictEqual(from, to)) return settings;
  const isTrip = (override: Override): boolean =>
    to.includes(override.from) && to.indexOf(override.from) < to.indexOf(override.to);
  return merge(settings, { minutes: null, arrivals: null, overrides: settings.overrides?.filter(isTrip) });
}

function* seatIssues({ vehicle, occupancy }: Route, seats: number): Iterable<Issue> {
  if (seats > LARGEST_VEHICLE * vehicle.seats) {
    const most = LARGEST_VEHICLE * vehicle.seats;
    yield { path: 'seats', message: `is ${seats}; it must be at most ${most}, twice the seats of the route's vehicle` };
  } else if (seats !== vehicle.seats && occupancy?.kind === 'automaton') {
    yield { path: 'seats', message: `is ${seats}; a route with a written automaton can't have another vehicle` };
  }
}

/** Of the stop times of a departure, or of a timetable's run. */
export function* timeIssues(route: Route, own: Partial<StopTimes>): Iterable<Issue> {
  const given = (['minutes', 'arrivals'] as const).filter((name) => own[name] !== undefined);
  const stops = route.stops.length;
  const misfits = given.filter((name) => own[name]?.length !== stops);
  for (const path of misfits)
    yield {
      path,
      message: `has ${own[path]?.length} entries; it must have one for each of the route's ${stops} stops`,
    };
  if (given.length === 0 || misfits.length > 0) return;

  const { minutes, arrivals } = timesWith(own, timesOfRoute(route));
  for (const [i, leaves] of minutes.entries()) {
    const earlier = minutes[i - 1] ?? 0;
    if (own.minutes && leaves < earlier) {
      yield {
        path: `minutes[${i}]`,
        message: `is ${leaves}, before an earlier stop's ${earlier}; stops must be in travel order`,
      };
    } else if (own.arrivals && arrivals[i] < earlier) {
      yield {
        path: `arrivals[${i}]`,
        message: `is ${arrivals[i]}, before the vehicle leaves the stop before, at ${earlier}`,
      };
    } else if (own.arrivals && arrivals[i] > leaves && i < stops - 1) {
      yield { path: `arrivals[${i}]`, message: `is ${arrivals[i]}, after the vehicle leaves that stop, at ${leaves}` };
    }
  }
}

/** Limits that leave no price would stop the relation's sales, and clients would be told that its seats are protected. */
function* limitIssues(market: Market, override: Override, path: string): Iterable<Issue> {
  const { from, to, minPrice, maxPrice } = override;
  if (minPrice === undefined && maxPrice === undefined) return;
  const { prices } = market;
  const relation = market.relation(from, to);
  const lowest = minPrice ?? relation?.minPrice ?? 0;
  const highest = maxPrice ?? relation?.maxPrice ?? Number.POSITIVE_INFINITY;
  // A ceiling of 0 is a way to stop sales, and is answered with a warning.
  if (Math.ceil(prices.steps(lowest)) <= Math.floor(prices.steps(highest)) || lowest + highest === 0) return;

  const field = `${path}.${minPrice === undefined ? 'maxPrice' : 'minPrice'}`;
  if (lowest <= highest) {
    const offset = market.route.pricing?.priceOffset;
    const allowed = `multiples of ${prices.step}${offset ? ` less ${offset}` : ''}`;
    yield { path: field, message: `prices are ${allowed}, and there is none from ${lowest} to ${highest}` };
  } else if (minPrice === undefined) {
    yield { path: field, message: `is ${highest}, below the route's minPrice of ${lowest}; set a minPrice too` };
  } else if (maxPrice === undefined) {
    yield { path: field, message: `is ${lowest}, above the route's maxPrice of ${highest}; set a maxPrice too` };
  } else {
    yield { path: field, message: `is ${lowest}, above the maxPrice of ${highest}` };
  }
}

function* overrideIssues(route: Route, overrides: readonly Override[], before: readonly Override[]): Iterable<Issue> {
  const market = new Market(route);
  const kept = new Map(before.map((override) => [pairOf(override), override]));
  const listed = new Map<string, number>();
  for (const [i, override] of overrides.entries()) {
    const { from, to, minPrice, maxPrice } = override;
    const [path, pair, name] = [`overrides[${i}]`, pairOf(override), `${show(from)} to ${show(to)}`];
    if (listed.has(pair)) yield { path, message: `${name} is already listed as overrides[${listed.get(pair)}]` };
    else if (!kept.has(pair) && !market.relation(from, to)) {
      yield { path, message: `${name} is not a relation of the route` };
    }
    const old = kept.get(pair);
    if (minPrice !== old?.minPrice || maxPrice !== old?.maxPrice) yield* limitIssues(market, override, path);
    listed.set(pair, listed.get(pair) ?? i);
  }
}

/** What was allowed when it was set stays allowed, so that a change of the route never blocks an unrelated edit. */
export function checkSettings(
  route: Route,
  settings: DepartureSettings,
  before: Partial<DepartureSettings> = {},
): void {
  const { seats, overrides = [], minutes, arrivals } = settings;
  const issues = [
    ...(seats === undefined || seats === before.seats ? [] : seatIssues(route, seats)),
    ...(isDeepStrictEqual([minutes, arrivals], [before.minutes, before.arrivals]) ? [] : timeIssues(route, settings)),
    ...(overrides.length > 0 ? overrideIssues(route, overrides, before.overrides ?? []) : []),
  ];
  if (issues.length > 0) throw new InputError(issues);
}
