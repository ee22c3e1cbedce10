// How one departure stands, from what has been read already.

import { hasShape } from '../catalogue/record.ts';
import { type Money, money } from '../common/money.ts';
import { MINUTE_MS } from '../common/time.ts';
import type { Rules } from '../network/rules.ts';
import type { Market } from '../route/market.ts';
import type { Route } from '../route/schema.ts';
import { type Progress, progressOf, timesOfRoute } from '../route/stop-times.ts';
import { entriesWhere, isLapsed, isLive, loadsAt, revenueMinor } from '../sales/bookings/ledger.ts';
import { capacityOf, type Departure, hoursBeforeStart, isClosed, startOf } from '../sales/departures/departure.ts';
import { plannedDemand, saleOf, watchedHours } from '../sales/quotes/fare.ts';
import { type Pace, paceOf } from './pace.ts';

/** The gravest first. */
const ATTENTION = ['conflict', 'solve-failed', 'nearly-full', 'ahead', 'behind'] as const;

export type Attention = (typeof ATTENTION)[number];

export interface NamedStop {
  readonly id: string;
  readonly name?: string;
}

export interface Standing {
  readonly id: string;
  readonly route: string;
  readonly routeName?: string;
  readonly timeZone?: string;
  readonly departsAt: string;
  readonly from: NamedStop;
  readonly to: NamedStop;
  readonly status: Progress | 'cancelled';
  readonly capacity: number;
  readonly fullest: { readonly seats: number; readonly from: NamedStop; readonly to: NamedStop };
  readonly loadFactor: number;
  readonly revenue: Money;
  readonly pace?: Pace;
  readonly attention: readonly Attention[];
  readonly urgency: number;
  readonly conflict?: string;
  readonly routeError?: string;
}

/** What is known of a departure's route. All of it is missing once that is deleted. */
export interface Line {
  readonly name?: string;
  readonly market?: Market;
  /** Why its last solve failed. */
  readonly error?: string;
}

export interface Circumstances {
  readonly line: Line;
  readonly rules: Rules;
  readonly conflict?: string;
  readonly now: number;
}

const NEARLY_FULL = 0.9;

export const loadFactorOf = (loads: readonly number[], capacity: number): number =>
  loads.reduce((sum, load) => sum + load) / (capacity * loads.length);

/** `route` is left out if it no longer has the departure's shape. */
export function statusOf(departure: Departure, route: Route | undefined, now: number): Progress {
  const minutes = departure.settings.minutes ?? (route ? timesOfRoute(route) : departure.routeTimes)?.minutes ?? [];
  return progressOf(minutes, (now - startOf(departure)) / MINUTE_MS, isClosed(departure));
}

export function paceOfDeparture(
  departure: Departure,
  market: Market,
  rules: Rules,
  now: number,
  loads: readonly number[],
): Pace {
  const { ledger, createdAt } = departure;
  const [capacity, start] = [capacityOf(departure), startOf(departure)];
  const sold = entriesWhere(ledger, (entry) => isLive(entry) && !isLapsed(entry, now));
  // Bookings without evidence count too, and so must the hours before any was kept.
  const onSale = [createdAt, ...departure.onSale.slice(1)];
  return paceOf(market, {
    sold: sold.map((entry) => saleOf(market, start, entry)),
    fullest: Math.max(...loads) / capacity,
    capacity,
    demandFactor: plannedDemand(departure, market, rules),
    hoursBefore: hoursBeforeStart(departure, now),
    watched: watchedHours({ ...departure, onSale }),
  });
}

export function standingOf(departure: Departure, { line, rules, conflict, now }: Circumstances): Standing {
  const { id, settings, shape, ledger } = departure;
  const market = line.market && hasShape(line.market.route, shape) ? line.market : undefined;
  const stop = (position: number): NamedStop => ({
    id: shape.stopIds[position],
    name: market?.route.stops[position].name,
  });
  const [loads, capacity] = [loadsAt(ledger, now), capacityOf(departure)];
  const seats = Math.max(...loads);
  const leg = loads.indexOf(seats);
  const status = departure.cancellation ? 'cancelled' : statusOf(departure, market?.route, now);
  const pace = market && status === 'open' ? paceOfDeparture(departure, market, rules, now, loads) : undefined;
  const applies: Record<Attention, boolean> = {
    conflict: conflict !== undefined,
    'solve-failed': line.error !== undefined,
    'nearly-full': status === 'open' && seats >= NEARLY_FULL * capacity,
    ahead: pace === 'ahead',
    behind: pace === 'behind',
  };
  const attention = status === 'departed' || status === 'cancelled' ? [] : ATTENTION.filter((one) => applies[one]);
  return {
    id,
    route: settings.route,
    routeName: line.name,
    timeZone: line.market?.route.timeZone,
    departsAt: settings.departsAt,
    from: stop(0),
    to: stop(loads.length),
    status,
    capacity,
    fullest: { seats, from: stop(leg), to: stop(leg + 1) },
    loadFactor: loadFactorOf(loads, capacity),
    revenue: money(revenueMinor(ledger), shape.currency),
    pace,
    attention,
    urgency: attention.reduce((sum, one) => sum + 2 ** (ATTENTION.length - 1 - ATTENTION.indexOf(one)), 0),
    conflict: attention.includes('conflict') ? conflict : undefined,
    routeError: attention.includes('solve-failed') ? line.error : undefined,
  };
}
