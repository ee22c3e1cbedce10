import { InputError } from '../common/input-error.ts';
import type { Market } from '../route/market.ts';
import { meanClients, weekOfStarts } from './clients.ts';
import { FEWEST_SAMPLES } from './statistics.ts';

export const SIMULATION_LIMITS = {
  departures: 1_000_000,
  /** Expected over all reported departures. */
  clients: 100_000_000,
} as const;

const MOST_BY_DEFAULT = 20_000;

/** A round number of departures that bring about so many clients in all. */
export function departuresFor(clients: number, perDeparture: number): number {
  const exact = Math.min(MOST_BY_DEFAULT, Math.max(FEWEST_SAMPLES, clients / perDeparture));
  return Number(exact.toPrecision(1));
}

export function checkDepartures(departures: number, plan: Market, truth = plan): void {
  const most = Math.floor(SIMULATION_LIMITS.clients / meanClients(truth, weekOfStarts(truth, plan)));
  if (departures <= most) return;
  const [asked, limit, allowed] = [departures, SIMULATION_LIMITS.clients, most].map((n) => n.toLocaleString('en'));
  const message = `${asked} would bring more than the limit of ${limit} clients; this route allows ${allowed}`;
  throw new InputError([{ path: '--departures', message }]);
}
