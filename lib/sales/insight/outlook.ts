import type { TablePricer } from '../../pricing/table-pricer.ts';
import type { Route } from '../../route/schema.ts';
import { loadsAt } from '../bookings/ledger.ts';
import { pricedCapacity } from '../bookings/room.ts';
import { capacityOf, type Departure, startOf } from '../departures/departure.ts';
import { pricerFor } from '../quotes/fare.ts';
import { Refusal } from '../refusal.ts';
import type { Services } from '../services.ts';
import { type ExpectedSales, type Pace, paceOf, type Stage } from './pace.ts';

export interface Outlook {
  readonly status: 'open' | 'closed' | 'under-way' | 'departed';
  /** Below 0 once the vehicle has left its first stop. */
  readonly hoursBefore: number;
  /** The share of the vehicle's seat-legs that is booked or held. */
  readonly loadFactor: number;
  /** Missing while the route has no table for this departure. */
  readonly expectedLoadFactor?: number;
  /** Missing then too, and for a closed departure. */
  readonly pace?: Pace;
}

export type Forecast = (pricer: TablePricer, stage: Stage) => ExpectedSales;

/** For how long after its start a departure can still be boarded. */
export function boardingMs({ stops }: Route): number {
  return 60_000 * Math.max(...stops.slice(0, -1).map((stop) => stop.minutesAfterStart ?? 0));
}

function statusOf(departure: Departure, route: Route | undefined, now: number): Outlook['status'] {
  if (now >= startOf(departure) + (route ? boardingMs(route) : 0)) return 'departed';
  if (departure.settings.closed) return 'closed';
  return now >= startOf(departure) ? 'under-way' : 'open';
}

/** Loads and revenue need no table, so a route that isn't ready only goes without a forecast. */
function pricerIfReady(services: Services, departure: Departure): Promise<TablePricer | undefined> {
  return pricerFor(services, departure).catch((error) => {
    if (error instanceof Refusal && error.code === 'route-not-ready') return undefined;
    throw error;
  });
}

/** How a departure is selling. `route` is missing if it was deleted. */
export async function outlookOf(
  services: Services,
  departure: Departure,
  route: Route | undefined,
  forecast: Forecast,
): Promise<Outlook> {
  const pricer = await pricerIfReady(services, departure);
  const now = services.now();
  const loads = loadsAt(departure.ledger, now);
  const sold = loads.reduce((sum, load) => sum + load);
  const seatLegs = capacityOf(departure) * loads.length;
  const hoursBefore = (startOf(departure) - now) / 3_600_000;
  const outlook = { status: statusOf(departure, route, now), hoursBefore, loadFactor: sold / seatLegs };
  if (!pricer) return outlook;

  const { demandFactor = 1, closed } = departure.settings;
  const expected = forecast(pricer, { capacity: pricedCapacity(pricer.market, departure), demandFactor, hoursBefore });
  return {
    ...outlook,
    expectedLoadFactor: Math.min(1, expected.mean / seatLegs),
    pace: closed ? undefined : paceOf(sold, expected, seatLegs),
  };
}
