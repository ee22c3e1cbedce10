import { lastBoardingMinutes } from '../catalogue/record.ts';
import { Refusal } from '../common/refusal.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Route } from '../route/schema.ts';
import { loadsAt } from '../sales/bookings/ledger.ts';
import { pricedCapacity } from '../sales/bookings/room.ts';
import { capacityOf, type Departure, hoursBeforeStart, startOf } from '../sales/departures/departure.ts';
import { pricerFor } from '../sales/quotes/fare.ts';
import type { Services } from '../sales/services.ts';
import { type ExpectedSales, expectedSince, type Pace, paceSince, type Stage } from './pace.ts';

export interface Outlook {
  readonly status: 'open' | 'closed' | 'under-way' | 'departed';
  /** Below 0 once the vehicle has left its first stop. */
  readonly hoursBefore: number;
  /** The share of the vehicle's seat-legs that is booked or held. */
  readonly loadFactor: number;
  /** From the clients since the departure was created. Missing while the route has no table for this departure. */
  readonly expectedLoadFactor?: number;
  /** Missing then too, and for a closed departure. */
  readonly pace?: Pace;
}

type Forecast = (pricer: TablePricer, stage: Stage) => ExpectedSales;

function statusOf(departure: Departure, route: Route | undefined, now: number): Outlook['status'] {
  if (now >= startOf(departure) + (route ? lastBoardingMinutes(route) * 60_000 : 0)) return 'departed';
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
  const hoursBefore = hoursBeforeStart(departure, now);
  const outlook = { status: statusOf(departure, route, now), hoursBefore, loadFactor: sold / seatLegs };
  if (!pricer) return outlook;

  const { demandFactor = 1, closed } = departure.settings;
  const plan = { capacity: pricedCapacity(pricer.market, departure), demandFactor };
  const whole = forecast(pricer, { ...plan, hoursBefore });
  const missed = forecast(pricer, { ...plan, hoursBefore: hoursBeforeStart(departure, departure.createdAt) });
  return {
    ...outlook,
    expectedLoadFactor: Math.min(1, expectedSince(missed, whole).mean / seatLegs),
    pace: closed ? undefined : paceSince(sold, missed, whole, seatLegs),
  };
}
