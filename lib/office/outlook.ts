import { Refusal } from '../common/refusal.ts';
import { BeyondTable } from '../pricing/reading.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Route } from '../route/schema.ts';
import { loadsAt } from '../sales/bookings/ledger.ts';
import { pricedCapacity } from '../sales/bookings/room.ts';
import { capacityOf, type Departure, hoursBeforeStart, isClosed } from '../sales/departures/departure.ts';
import { type ListedDeparture, listedDeparture } from '../sales/departures/view.ts';
import { plannedDemand, pricerFor } from '../sales/quotes/fare.ts';
import type { Services } from '../sales/services.ts';
import { bookingCurve } from './booking-curve.ts';
import type { Pace } from './pace.ts';
import { loadFactorOf, paceOfDeparture, statusOf } from './standing.ts';

export interface Outlook {
  readonly status: 'open' | 'closed' | 'under-way' | 'departed';
  /** Below 0 once the vehicle has left its first stop. */
  readonly hoursBefore: number;
  /** The share of the vehicle's seat-legs that is booked or held. */
  readonly loadFactor: number;
  /** From the clients since the departure was created. Missing while the route has no table for this departure. */
  readonly expectedLoadFactor?: number;
  /** Missing then too, and for a closed departure. */
  readonly pace?: Exclude<Pace, 'too-new'>;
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
): Promise<ListedDeparture & Outlook> {
  const [pricer, rules] = await Promise.all([pricerIfReady(services, departure), services.network.rules()]);
  const now = services.now();
  const hoursBefore = hoursBeforeStart(departure, now);
  const outlook = {
    ...listedDeparture(departure, now, true),
    status: statusOf(departure, route, now),
    hoursBefore,
    loadFactor: loadFactorOf(loadsAt(departure.ledger, now), capacityOf(departure)),
  };
  if (!pricer) return outlook;

  const { market } = pricer;
  const capacity = pricedCapacity(market, departure);
  const plan = { capacity, demandFactor: plannedDemand(departure, market, rules) };
  const filled = await bookingCurve(pricer, plan).catch((error) => {
    if (!(error instanceof BeyondTable)) throw error;
  });
  const share = (hours: number): number => (filled ? (filled(hours) * capacity) / capacityOf(departure) : 0);
  const sinceCreated = share(hoursBefore) - share(hoursBeforeStart(departure, departure.createdAt));
  const pace = isClosed(departure) ? undefined : paceOfDeparture(departure, market, rules, now, outlook.loads);
  return {
    ...outlook,
    expectedLoadFactor: filled ? Math.max(0, Math.min(1, sinceCreated)) : undefined,
    pace: pace === 'too-new' ? 'usual' : pace,
  };
}
