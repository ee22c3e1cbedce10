// What an operator may set on a departure, given its route.
import { exactMinor, toMajor } from '../../common/currency.ts';
import { InputError, type Issue, show } from '../../common/input-error.ts';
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

/** Limits that leave no price would stop the relation's sales, and clients would be told that its seats are protected. */
function* limitIssues(market: Market, override: Override, path: string): Iterable<Issue> {
  const { from, to, minPrice, maxPrice } = override;
  if (minPrice === undefined && maxPrice === undefined) return;
  const relation = market.relation(from, to);
  const lowest = minPrice ?? relation?.minPrice ?? 0;
  const highest = maxPrice ?? relation?.maxPrice ?? Number.POSITIVE_INFINITY;
  const inSteps = (price: number): number => exactMinor(price, market.scale) / market.priceStepMinor;
  if (Math.ceil(inSteps(lowest)) <= Math.floor(inSteps(highest))) return;

  const field = `${path}.${minPrice === undefined ? 'maxPrice' : 'minPrice'}`;
  if (lowest <= highest) {
    const step = toMajor(market.priceStepMinor, market.scale);
    yield { path: field, message: `prices are multiples of ${step}, and there is none from ${lowest} to ${highest}` };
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
export function checkSettings(route: Route, settings: DepartureSettings, before?: DepartureSettings): void {
  const { seats, overrides = [] } = settings;
  const issues = [
    ...(seats === undefined || seats === before?.seats ? [] : seatIssues(route, seats)),
    ...overrideIssues(route, overrides, before?.overrides ?? []),
  ];
  if (issues.length > 0) throw new InputError(issues);
}
