import type { Span } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import type { Ledger } from '../bookings/ledger.ts';

export interface Override {
  readonly from: string;
  readonly to: string;
  /** In major units. */
  readonly minPrice?: number;
  readonly maxPrice?: number;
  readonly closed?: boolean;
}

/** As the operator wrote them: defaults are not filled in. */
export interface DepartureSettings {
  readonly route: string;
  /** RFC 3339. */
  readonly departsAt: string;
  readonly demandFactor?: number;
  readonly seats?: number;
  readonly closed?: boolean;
  readonly overrides?: readonly Override[];
}

/** What gives a ledger its meaning, copied from the route. A route or table with another layout is never used. */
export interface Layout {
  readonly stops: readonly string[];
  readonly seats: number;
  readonly currency: string;
}

/** A departure without its bookings: the part that an operator's edit writes. */
export interface DeparturePlan {
  readonly id: string;
  /** Tells this departure from a deleted one with the same id. */
  readonly incarnation: string;
  /** New with each change of the settings, and untouched by sales: the ETag. */
  readonly edition: string;
  /** The edition that last changed something that can refuse a booking: the time, the seats or a closure. */
  readonly controls: string;
  readonly settings: DepartureSettings;
  readonly layout: Layout;
}

export interface Departure extends DeparturePlan {
  readonly ledger: Ledger;
}

export function layoutOf(route: Route): Layout {
  return { stops: route.stops.map((stop) => stop.id), seats: route.vehicle.seats, currency: route.currency };
}

export function hasLayout({ layout }: DeparturePlan, route: Route): boolean {
  return (
    layout.seats === route.vehicle.seats &&
    layout.currency === route.currency &&
    layout.stops.length === route.stops.length &&
    layout.stops.every((id, i) => id === route.stops[i].id)
  );
}

export const capacityOf = ({ settings, layout }: DeparturePlan): number => settings.seats ?? layout.seats;

/** Epoch milliseconds at the first stop. */
export const startOf = ({ settings }: DeparturePlan): number => Date.parse(settings.departsAt);

export function stopsOf({ layout }: DeparturePlan, { firstLeg, endLeg }: Span): { from: string; to: string } {
  return { from: layout.stops[firstLeg], to: layout.stops[endLeg] };
}

export function overrideFor(departure: DeparturePlan, span: Span): Override | undefined {
  const { from, to } = stopsOf(departure, span);
  return departure.settings.overrides?.find((override) => override.from === from && override.to === to);
}

/** Why the ticket is off sale, if it is. The vehicle leaves its boarding stop `boardingMinutes` after the first. */
export function offSale(
  departure: DeparturePlan,
  span: Span,
  boardingMinutes: number,
  now: number,
): 'departed' | 'closed' | undefined {
  if (now >= startOf(departure) + boardingMinutes * 60_000) return 'departed';
  return departure.settings.closed || overrideFor(departure, span)?.closed ? 'closed' : undefined;
}
