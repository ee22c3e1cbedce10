// A departure as the API shows it.

import { hasShape } from '../../catalogue/record.ts';
import { type Money, money } from '../../common/money.ts';
import { isoOf } from '../../common/time.ts';
import { Market } from '../../route/market.ts';
import { loadsAt, revenueMinor, soldAt } from '../bookings/ledger.ts';
import { plannedDemand, salesOf } from '../quotes/fare.ts';
import type { Services } from '../services.ts';
import { capacityOf, type Departure, type DepartureSettings, hoursBeforeStart } from './departure.ts';
import { tripOf } from './trip.ts';
import { warningsOf } from './warnings.ts';

export interface ListedDeparture extends DepartureSettings {
  readonly id: string;
  readonly capacity: number;
  readonly currency: string;
  readonly loads: number[];
  readonly cancelled?: true;
  readonly movedTo?: string;
  readonly revenue?: Money;
}

export interface ShownDeparture extends ListedDeparture {
  readonly stops?: { readonly id: string; readonly arrivesAt: string; readonly leavesAt: string }[];
  readonly inferredDemandFactor?: number;
  readonly warnings?: string[];
}

/** `forOffice` adds what a booking site must not see. */
export function listedDeparture(departure: Departure, now: number, forOffice: boolean): ListedDeparture {
  const { id, settings, shape, ledger, cancellation } = departure;
  return {
    id,
    ...settings,
    capacity: capacityOf(departure),
    currency: shape.currency,
    loads: loadsAt(ledger, now),
    cancelled: cancellation && true,
    movedTo: cancellation?.moveTo,
    revenue: forOffice ? money(revenueMinor(ledger), shape.currency) : undefined,
  };
}

async function timedStops(services: Services, departure: Departure): Promise<ShownDeparture['stops']> {
  const trip = await tripOf(services, departure);
  return departure.shape.stopIds.map((id, i) => {
    const here = { firstLeg: i, endLeg: i };
    const arrival = trip.arrivesAt(here);
    return { id, arrivesAt: isoOf(arrival), leavesAt: isoOf(Math.max(arrival, trip.boardsAt(here))) };
  });
}

/** The factor that a quote would be priced at now. It needs no table. */
async function inferredDemand(services: Services, departure: Departure): Promise<number | undefined> {
  const [route, rules] = await Promise.all([
    services.catalogue.onSale(departure.settings.route),
    services.network.rules(),
  ]);
  if (!hasShape(route, departure.shape)) return undefined;
  const [market, now] = [new Market(route), services.now()];
  const expected = plannedDemand(departure, market, rules);
  return salesOf(market, departure, soldAt(departure.ledger, now)).demandFactor(
    expected,
    Math.max(0, hoursBeforeStart(departure, now)),
  );
}

/** It may answer an edit that has been made, so it goes without whatever the route can't tell just now. */
export async function showDeparture(
  services: Services,
  departure: Departure,
  { forOffice, wasEdited }: { readonly forOffice: boolean; readonly wasEdited: boolean },
): Promise<ShownDeparture> {
  // Closing a departure must not wait for S3.
  const isJudged = forOffice && !(wasEdited && departure.settings.closed);
  const ifKnown = <Fact>(fact: Promise<Fact>): Promise<Fact | undefined> => fact.catch(() => undefined);
  const [stops, inferredDemandFactor, warnings] = await Promise.all([
    ifKnown(timedStops(services, departure)),
    isJudged ? ifKnown(inferredDemand(services, departure)) : undefined,
    isJudged ? ifKnown(warningsOf(services, departure)) : undefined,
  ]);
  const listed = listedDeparture(departure, services.now(), forOffice);
  return { ...listed, stops, inferredDemandFactor, warnings: warnings?.length ? warnings : undefined };
}
