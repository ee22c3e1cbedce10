// What an operator may set on a departure, given its route.
import { InputError, type Issue, show } from '../../route/input-error.ts';
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import type { DepartureSettings, Override } from './departure.ts';

/** RFC 7396: null removes a setting, and a list is replaced whole. */
export type SettingsPatch = { readonly [Name in keyof DepartureSettings]?: DepartureSettings[Name] | null };

const pairOf = ({ from, to }: Override): string => JSON.stringify([from, to]);

export function merge(settings: DepartureSettings, patch: SettingsPatch): DepartureSettings {
  const kept = Object.entries({ ...settings, ...patch }).filter(([, value]) => value !== null);
  return { route: settings.route, departsAt: settings.departsAt, ...Object.fromEntries(kept) };
}

/** Equal for two settings if they let the same bookings through. */
export function controlsOf({ departsAt, seats, closed = false, overrides = [] }: DepartureSettings): string {
  const closedPairs = overrides.filter((override) => override.closed).map(pairOf);
  return JSON.stringify([Date.parse(departsAt), seats, closed, closedPairs.sort()]);
}

function* seatIssues({ vehicle, occupancy }: Route, seats: number): Iterable<Issue> {
  if (seats > vehicle.seats) {
    yield { path: 'seats', message: `is ${seats}; it must be at most the ${vehicle.seats} of the route's vehicle` };
  } else if (seats < vehicle.seats && occupancy?.kind === 'automaton') {
    yield { path: 'seats', message: `is ${seats}; a route with a written automaton can't have a smaller vehicle` };
  }
}

function* overrideIssues(route: Route, overrides: readonly Override[], before: readonly Override[]): Iterable<Issue> {
  const market = new Market(route);
  const kept = new Set(before.map(pairOf));
  const listed = new Map<string, number>();
  for (const [i, override] of overrides.entries()) {
    const { from, to, minPrice = 0, maxPrice = Number.POSITIVE_INFINITY } = override;
    const [path, pair, name] = [`overrides[${i}]`, pairOf(override), `${show(from)} to ${show(to)}`];
    if (listed.has(pair)) yield { path, message: `${name} is already listed as overrides[${listed.get(pair)}]` };
    else if (!kept.has(pair) && !market.relation(from, to)) {
      yield { path, message: `${name} is not a relation of the route` };
    }
    if (minPrice > maxPrice) {
      yield { path: `${path}.minPrice`, message: `is ${minPrice}, above the maxPrice of ${maxPrice}` };
    }
    listed.set(pair, listed.get(pair) ?? i);
  }
}

/** What was allowed when it was set stays allowed, so that a change of the route never blocks an unrelated edit. */
export function checkSettings(route: Route, settings: DepartureSettings, before?: DepartureSettings): void {
  const { seats, overrides = [] } = settings;
  const issues = [
    ...(seats === undefined || seats === before?.seats ? [] : seatIssues(route, seats)),
    ...overrideIssues(route, overrides, before?.overrides ?? []),
  ];
  if (issues.length > 0) throw new InputError(issues);
}
