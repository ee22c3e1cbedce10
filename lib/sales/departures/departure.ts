import type { Shape } from '../../catalogue/record.ts';
import { HOUR_MS } from '../../common/time.ts';
import type { Span } from '../../route/market.ts';
import type { StopTimes } from '../../route/stop-times.ts';
import type { Ledger } from '../bookings/ledger.ts';
import type { TimetableStamp } from './stamp.ts';

export interface Override {
  readonly from: string;
  readonly to: string;
  /** In major units. */
  readonly minPrice?: number;
  readonly maxPrice?: number;
  readonly closed?: boolean;
}

/** As the operator wrote them: defaults are not filled in. */
export interface DepartureSettings extends Partial<StopTimes> {
  readonly route: string;
  /** RFC 3339. */
  readonly departsAt: string;
  readonly demandFactor?: number;
  readonly seats?: number;
  readonly closed?: boolean;
  readonly overrides?: readonly Override[];
}

export interface Cancellation {
  readonly at: number;
  readonly actor: string;
  /** The departure that its bookings go to, where they fit. */
  readonly moveTo?: string;
}

/** A departure without its bookings: the part that an edit writes. Instants are epoch milliseconds. */
export interface DeparturePlan {
  readonly id: string;
  /** Tells this departure from a deleted one with the same id. */
  readonly incarnation: string;
  readonly createdAt: number;
  /** New with each edit, and untouched by sales: the ETag. */
  readonly edition: string;
  /** The edition that last changed something that can refuse a booking: a time, the route, the seats or a closure. */
  readonly controls: string;
  /** The edition that gave it its start and its route. None if they are those that it had in format 1. */
  readonly placed?: string;
  readonly settings: DepartureSettings;
  /** Copied from the route, since it gives the ledger its meaning. */
  readonly shape: Shape;
  /** The route's revision at that time. */
  readonly routeRevision: number;
  /** The route's at that time, for a departure with none of its own that outlives its route. */
  readonly routeTimes?: StopTimes;
  /** When it went on sale, off sale, on sale again… Only those hours tell anything about its demand. */
  readonly onSale: readonly number[];
  readonly cancellation?: Cancellation;
  readonly timetable?: TimetableStamp;
}

export interface Departure extends DeparturePlan {
  readonly ledger: Ledger;
  /** It is stored in an earlier format, which its next write replaces. */
  readonly outdated?: boolean;
}

/** What a deletion leaves, until the departure's date has passed. */
export interface DeletedDeparture {
  readonly id: string;
  readonly deletedBy: 'operator' | 'timetable';
  readonly timetable?: TimetableStamp;
}

export const isDeleted = (found: Departure | DeletedDeparture): found is DeletedDeparture => 'deletedBy' in found;

export const capacityOf = ({ settings, shape }: DeparturePlan): number => settings.seats ?? shape.seats;

/** Epoch milliseconds at the first stop. */
export const startOf = ({ settings }: DeparturePlan): number => Date.parse(settings.departsAt);

/** Below 0 once the vehicle has left its first stop. */
export const hoursBeforeStart = (departure: DeparturePlan, at: number): number => (startOf(departure) - at) / HOUR_MS;

export const isClosed = ({ settings, cancellation }: DeparturePlan): boolean => !!(settings.closed || cancellation);

export interface Stops {
  readonly from: string;
  readonly to: string;
}

export function stopsOf({ shape }: DeparturePlan, { firstLeg, endLeg }: Span): Stops {
  return { from: shape.stopIds[firstLeg], to: shape.stopIds[endLeg] };
}

/** So many changes between on and off sale are remembered. */
const MOST_SALE_CHANGES = 16;

/** The plan with `onSale` brought up to this moment. Beyond the limit, the oldest closure is forgotten. */
export function withSaleHours<Plan extends DeparturePlan>(plan: Plan, now: number): Plan {
  const wasOnSale = plan.onSale.length % 2 === 1;
  if (wasOnSale !== isClosed(plan)) return plan;
  const onSale = [...plan.onSale, now];
  return { ...plan, onSale: onSale.length > MOST_SALE_CHANGES ? onSale.toSpliced(1, 2) : onSale };
}

const overridesByStops = new WeakMap<readonly Override[], Map<string, Override>>();

export const pairOf = ({ from, to }: Stops): string => `${from.length} ${from}${to}`;

export function overrideFor(departure: DeparturePlan, span: Span): Override | undefined {
  const { overrides } = departure.settings;
  if (!overrides) return undefined;
  // One fare may ask this of every relation, and each may have an override.
  const byStops = overridesByStops.get(overrides) ?? new Map(overrides.map((override) => [pairOf(override), override]));
  overridesByStops.set(overrides, byStops);
  return byStops.get(pairOf(stopsOf(departure, span)));
}

/** Why a ticket that boards at this instant is off sale, if it is. */
export function offSale(
  departure: DeparturePlan,
  span: Span,
  boardsAt: number,
  now: number,
): 'departed' | 'closed' | undefined {
  if (now >= boardsAt) return 'departed';
  return isClosed(departure) || overrideFor(departure, span)?.closed ? 'closed' : undefined;
}
