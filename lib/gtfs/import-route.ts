import { InputError, show } from '../common/input-error.ts';
import { planTables } from '../pricing/plan.ts';
import { Market } from '../route/market.ts';
import { parseRoute } from '../route/parse.ts';
import type { Route } from '../route/schema.ts';
import { type FareChoice, type Journey, usualFares } from './fares.ts';
import type { Feed } from './feed.ts';
import { clientsToFill, demandOf, profileAround } from './guesses.ts';
import { chooseHalts, type Halt, readHalts, type StopChoice } from './halts.ts';
import { readTrip, type Trip } from './trip.ts';

export interface ImportRequest extends FareChoice, StopChoice {
  readonly trip: string;
  readonly seats: number;
  /** Expected to ask about one departure. */
  readonly clients?: number;
}

function allowedJourneys(halts: readonly Halt[]): Journey[] {
  return halts.flatMap((from, i) =>
    halts.slice(i + 1).flatMap((to) => (from.boards && to.alights ? { from, to } : [])),
  );
}

function routeName({ id, route }: Trip, halts: readonly Halt[]): string {
  const line = route?.name('route_short_name') || route?.name('route_long_name');
  const [first, last] = [halts[0], halts[halts.length - 1]].map(({ stop }) => stop.name ?? stop.id);
  return `${first} – ${last} (${line ? `line ${line}, ` : ''}trip ${id})`;
}

/** A starting route for one trip of a feed. */
export async function importRoute(feed: Feed, request: ImportRequest): Promise<Route> {
  const trip = await readTrip(feed, request.trip);
  const halts = await readHalts(feed, trip.id);
  const chosen = chooseHalts(feed, halts, request);
  const journeys = allowedJourneys(chosen);
  if (journeys.length === 0) {
    const hint =
      chosen.length < halts.length ? 'keep more stops' : 'see pickup_type and drop_off_type in stop_times.txt';
    throw new InputError(`trip ${show(trip.id)} has no stop to board at before one to alight at; ${hint}`);
  }
  const { currency, fares } = await usualFares(feed, { trip, halts, journeys }, request);
  const clients = request.clients ?? clientsToFill(request.seats, journeys);

  const route = parseRoute({
    name: routeName(trip, chosen).slice(0, 1_000),
    currency,
    timeZone: trip.timeZone,
    stops: chosen.map(({ stop }) => stop),
    vehicle: { seats: request.seats },
    relations: journeys.map(({ from, to }, i) => ({
      from: from.stop.id,
      to: to.stop.id,
      popularity: 1,
      acceptance: profileAround(fares[i], currency),
    })),
    demand: demandOf(clients),
  });
  planTables(new Market(route));

  feed.remark('Guessed: acceptance. Half of the clients pay the usual fare, all pay 40% of it, and none pay double.');
  feed.remark('Guessed: popularity. All relations are asked for equally often, each time for one seat.');
  const basis = request.clients === undefined ? ', enough to fill the busiest leg (set it with --clients)' : '';
  feed.remark(`Guessed: demand. Over the last 14 days, ever faster, ${clients} clients ask${basis}.`);
  return route;
}
