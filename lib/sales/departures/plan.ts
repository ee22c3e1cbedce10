// A departure as it is to be stored, by an operator or by a timetable. Nothing here reads or writes.

import type { StoredRoute } from '../../catalogue/catalogue.ts';
import { shapeOf } from '../../catalogue/record.ts';
import { timesOfRoute } from '../../route/stop-times.ts';
import { emptyLedger } from '../bookings/ledger.ts';
import {
  type Departure,
  type DeparturePlan,
  type DepartureSettings,
  isClosed,
  pairOf,
  startOf,
  withSaleHours,
} from './departure.ts';

/** An edit's `edition`, which is a fresh nonce, and its time. */
export interface Edit {
  readonly edition: string;
  readonly at: number;
}

/** What a departure copies from its route. */
export function copiedFrom({ route, latest }: Pick<StoredRoute, 'route' | 'latest'>, { minutes }: DepartureSettings) {
  return {
    shape: shapeOf(route),
    routeRevision: latest.revision,
    routeTimes: minutes ? undefined : timesOfRoute(route),
  };
}

export function newDeparture(
  { edition, at }: Edit,
  route: Pick<StoredRoute, 'route' | 'latest'>,
  own: Pick<DeparturePlan, 'id' | 'settings' | 'timetable'>,
): Departure {
  return {
    ...own,
    ...copiedFrom(route, own.settings),
    ...{ incarnation: edition, edition, controls: edition, placed: edition, createdAt: at },
    onSale: own.settings.closed ? [at, at] : [at],
    ledger: emptyLedger(route.route.stops.length - 1),
  };
}

/** Equal for two plans if they let the same bookings through. */
function controlsOf(plan: DeparturePlan): string {
  const { route, minutes, seats, overrides = [] } = plan.settings;
  const closedPairs = overrides.filter((override) => override.closed).map(pairOf);
  return JSON.stringify([
    route,
    plan.shape,
    startOf(plan),
    minutes,
    seats,
    isClosed(plan),
    !plan.cancellation,
    closedPairs.sort(),
  ]);
}

/** The departure after an edit. In another currency it is a new one, so that no earlier quote can be booked. */
export function revised({ edition, at }: Edit, stored: Departure, changes: Partial<Departure>): Departure {
  const next = { ...stored, ...changes };
  const isMoved = next.settings.route !== stored.settings.route || startOf(next) !== startOf(stored);
  return withSaleHours(
    {
      ...next,
      edition,
      incarnation: next.shape.currency === stored.shape.currency ? stored.incarnation : edition,
      controls: controlsOf(next) === controlsOf(stored) ? stored.controls : edition,
      placed: isMoved ? edition : stored.placed,
      outdated: false,
    },
    at,
  );
}
