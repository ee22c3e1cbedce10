// What no feed says: how many ask, when, and what they would pay.
import { currencyScale, toMajor, toMinor } from '../common/currency.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import type { AcceptancePoint, DemandPoint } from '../route/schema.ts';
import type { Journey } from './fares.ts';
import { GTFS_LIMITS } from './limits.ts';

const ACCEPT_USUAL_FARE = 0.5;

/** Prices as multiples of the usual fare. With seats to spare, the best of them is 0.8. */
const PROFILE: readonly AcceptancePoint[] = [
  { price: 0.4, probability: 1 },
  { price: 1, probability: ACCEPT_USUAL_FARE },
  { price: 2, probability: 0 },
];

/** Two weeks of sales that gather pace. The area under it is one client. */
const DEMAND: readonly DemandPoint[] = [
  { hoursBefore: 336, perHour: 0.001 },
  { hoursBefore: 80, perHour: 0.003 },
  { hoursBefore: 0, perHour: 0.0092 },
];

export function profileAround(fare: number, currency: string): AcceptancePoint[] {
  const scale = currencyScale(currency);
  const fareMinor = Math.max(1, toMinor(Math.min(fare, GTFS_LIMITS.fare), scale));
  return PROFILE.map(({ price, probability }) => ({
    price: toMajor(Math.round(price * fareMinor), scale),
    probability,
  }));
}

export function demandOf(clients: number): DemandPoint[] {
  return DEMAND.map(({ hoursBefore, perHour }) => ({
    hoursBefore,
    perHour: Number((perHour * clients).toPrecision(13)),
  }));
}

/** So many clients that, at the usual fares and with all journeys equally popular, the busiest leg just fills. */
export function clientsToFill(seats: number, journeys: readonly Journey[]): number {
  const crossing = (leg: number): number =>
    journeys.filter(({ from, to }) => from.index <= leg && leg < to.index).length;
  const busiest = Math.max(...[...new Set(journeys.map(({ from }) => from.index))].map(crossing));
  const clients = (seats * journeys.length) / (busiest * ACCEPT_USUAL_FARE);
  return Math.min(ROUTE_LIMITS.expectedClients, Math.round(clients));
}
