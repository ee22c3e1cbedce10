// What is owed for a ticket that ends. Fareline says so, and moves no money.
import { toMinor } from '../../common/currency.ts';
import { HOUR_MS } from '../../common/time.ts';
import type { Stops } from '../departures/departure.ts';
import type { Trip } from '../departures/trip.ts';
import type { Services } from '../services.ts';
import type { Ending, Standing, Ticket } from './ticket.ts';

/** The share of its price that a ticket for these stops gets back now. */
export type RefundShare = (trip: Trip, stops: Stops, ticket: Ticket) => number;

export async function refundShares(services: Services): Promise<RefundShare> {
  const { refunds } = await services.network.settings();
  return (trip, stops, { mostShare = 1 }) => {
    if (trip.departure.cancellation) return 1;
    const msLeft = trip.boardsAt(trip.spanOf(stops)) - services.now();
    const earned = refunds?.filter(({ hoursBefore }) => msLeft >= hoursBefore * HOUR_MS).map(({ share }) => share);
    return Math.min(mostShare, earned ? Math.max(0, ...earned) : 1);
  };
}

/** For each seat. Half a minor unit rounds up, and a hold that was never confirmed is owed nothing. */
export function refundFor({ priceMinor }: Ticket, { state }: Standing, share: number): number | undefined {
  return state === 'confirmed' ? toMinor(priceMinor * share, 0) : undefined;
}

export function ended(ticket: Ticket, standing: Standing, share: number, ending: Omit<Ending, 'refundMinor'>): Ticket {
  return { ...ticket, ending: { ...ending, refundMinor: refundFor(ticket, standing, share) } };
}
