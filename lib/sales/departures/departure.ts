import type { Shape } from '../../catalogue/record.ts';
import type { Span } from '../../route/market.ts';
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

/** A departure without its bookings: the part that an operator's edit writes. */
export interface DeparturePlan {
  readonly id: string;
  /** Tells this departure from a deleted one with the same id. */
  readonly incarnation: string;
  /** Epoch milliseconds. */
  readonly createdAt: number;
  /** New with each change of the settings, and untouched by sales: the ETag. */
  readonly edition: string;
  /** The edition that last changed something that can refuse a booking: the time, the seats or a closure. */
  readonly controls: string;
  readonly settings: DepartureSettings;
  /** Copied from the route, since it gives the ledger its meaning. */
  readonly shape: Shape;
  /** The route's revision at that time. */
  readonly routeRevision: number;
}

export interface Departure extends DeparturePlan {
  readonly ledger: Ledger;
}

export const capacityOf = ({ settings, shape }: DeparturePlan): number => settings.seats ?? shape.seats;

/** Epoch milliseconds at the first stop. */
export const startOf = ({ settings }: DeparturePlan): number => Date.parse(settings.departsAt);

/** Below 0 once the vehicle has left its first stop. */
export const hoursBeforeStart = (departure: DeparturePlan, at: number): number => (startOf(departure) - at) / 3_600_000;

export function stopsOf({ shape }: DeparturePlan, { firstLeg, endLeg }: Span): { from: string; to: string } {
  return { from: shape.stopIds[firstLeg], to: shape.stopIds[endLeg] };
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
