// A route from what an operator knows, with guesses for what no timetable says: how many ask, when, and what they
// would pay.
import { currencyScale, toMajor, toMinor } from '../common/currency.ts';
import { DemandCurve } from '../route/demand.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import type { AcceptancePoint, DemandPoint, Route, Stop } from '../route/schema.ts';
import { GTFS_LIMITS } from './limits.ts';

export interface UsualFare {
  readonly from: string;
  readonly to: string;
  /** In major units. */
  readonly fare: number;
}

export interface Outline {
  readonly name?: string;
  readonly currency: string;
  readonly timeZone: string;
  readonly seats: number;
  readonly stops: readonly Stop[];
  /** One for each pair of stops that is sold. */
  readonly fares: readonly UsualFare[];
  /** How far ahead departures go on sale. */
  readonly daysOnSale: number;
  /** Expected to ask about one departure. Default: enough to fill it at the usual fares. */
  readonly clients?: number;
  readonly learn?: boolean;
}

const ACCEPT_USUAL_FARE = 0.5;

/** Prices as multiples of the usual fare, at a willingness of 1. With seats to spare, the best of them is 0.8. */
const PROFILE: readonly AcceptancePoint[] = [
  { price: 0.4, probability: 1 },
  { price: 1, probability: ACCEPT_USUAL_FARE },
  { price: 2, probability: 0 },
];

/** About 1 on average over the clients. */
const WILLINGNESS = [
  { hoursBefore: 24 * 90, factor: 0.85 },
  { hoursBefore: 24 * 21, factor: 0.9 },
  { hoursBefore: 24 * 7, factor: 0.97 },
  { hoursBefore: 48, factor: 1.1 },
  { hoursBefore: 0, factor: 1.3 },
];

const DEMAND_SPREAD = 0.4;

/** How often clients ask, relative to the last hour: a trickle from far ahead, and most of them in the last week. */
const PACE = new DemandCurve([
  { hoursBefore: 24 * 800, perHour: 0.002 },
  { hoursBefore: 24 * 90, perHour: 0.005 },
  { hoursBefore: 24 * 30, perHour: 0.02 },
  { hoursBefore: 24 * 14, perHour: 0.08 },
  { hoursBefore: 24 * 3, perHour: 0.35 },
  { hoursBefore: 0, perHour: 1 },
]);
const PACE_DAYS = [90, 30, 14, 3, 0];

/** The price step leaves at least so many steps below the median fare, and below the lowest. */
const STEPS = { median: 15, lowest: 4 };

function profileAround(fareMinor: number, scale: number): AcceptancePoint[] {
  return PROFILE.map(({ price, probability }) => ({
    price: toMajor(Math.round(price * fareMinor), scale),
    probability,
  }));
}

/** 1, 5, 10, 50… minor units. */
function roundStep(faresMinor: readonly number[]): number {
  const sorted = faresMinor.toSorted((a, b) => a - b);
  const most = Math.max(1, Math.min(sorted[sorted.length >> 1] / STEPS.median, sorted[0] / STEPS.lowest));
  const power = 10 ** Math.floor(Math.log10(most));
  return most >= 5 * power ? 5 * power : power;
}

function demandOf(clients: number, daysOnSale: number): DemandPoint[] {
  // The last date on sale is whole, and its runs may start after midnight.
  const days = [daysOnSale + 2, ...PACE_DAYS.filter((day) => day < daysOnSale + 2)];
  const points = days.map((day) => ({ hoursBefore: 24 * day, perHour: PACE.perHour(24 * day) }));
  const { total } = new DemandCurve(points);
  return points.map(({ hoursBefore, perHour }) => ({
    hoursBefore,
    perHour: Number(((perHour * clients) / total).toPrecision(13)),
  }));
}

/** So many clients that, at the usual fares and with all pairs equally popular, the busiest leg just fills. */
export function clientsToFill({ seats, stops, fares }: Outline): number {
  const position = new Map(stops.map(({ id }, i) => [id, i]));
  const crossing = stops.map(() => 0);
  for (const { from, to } of fares) {
    for (let leg = Number(position.get(from)); leg < Number(position.get(to)); leg++) crossing[leg]++;
  }
  const clients = (seats * fares.length) / (Math.max(1, ...crossing) * ACCEPT_USUAL_FARE);
  return Math.min(ROUTE_LIMITS.expectedClients, Math.round(clients));
}

/** The route to start selling with. It is not checked: `parseRoute` and the service name any fault in the outline. */
export function startingRoute(outline: Outline): Route {
  const { name, currency, timeZone, seats, stops, fares, daysOnSale, clients, learn } = outline;
  const scale = currencyScale(currency);
  const faresMinor = fares.map(({ fare }) => Math.max(1, toMinor(Math.min(fare, GTFS_LIMITS.fare), scale)));
  return {
    ...(name && { name }),
    currency,
    timeZone,
    stops: [...stops],
    vehicle: { seats },
    relations: fares.map(({ from, to }, i) => ({
      from,
      to,
      usualFare: toMajor(faresMinor[i], scale),
      popularity: 1,
      acceptance: profileAround(faresMinor[i], scale),
    })),
    demand: demandOf(clients ?? clientsToFill(outline), daysOnSale),
    willingness: structuredClone(WILLINGNESS),
    demandSpread: DEMAND_SPREAD,
    pricing: { priceStep: toMajor(roundStep(faresMinor) || 1, scale), neverLower: true, ordered: true },
    ...(learn && { learn }),
  };
}
