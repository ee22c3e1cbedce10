import { InputError, show } from '../common/input-error.ts';
import { planTables } from '../pricing/plan.ts';
import { Market } from '../route/market.ts';
import { parseRoute } from '../route/parse.ts';
import type { Route } from '../route/schema.ts';
import { type FareChoice, usualFares } from './fares/of-trip.ts';
import type { Feed } from './feed.ts';
import { allowedJourneys, chooseHalts, type Halt, haltsOf, type StopChoice } from './halts.ts';
import { readLinks } from './links.ts';
import { Places } from './places.ts';
import { clientsToFill, type Outline, startingRoute } from './starting-route.ts';
import { lineName, readTrip } from './trip.ts';
import { readVisits } from './visits.ts';

export interface ImportRequest extends FareChoice, StopChoice {
  readonly trip: string;
  readonly seats: number;
  /** Expected to ask about one departure. */
  readonly clients?: number;
  /** For which a departure is on sale. */
  readonly days: number;
}

/** Such as `Alder – Cedar (line 7, trip T)`. */
export function routeName(halts: readonly Halt[], detail?: string): string {
  const line = lineName(halts[0].line);
  const [first, last] = [halts[0], halts[halts.length - 1]].map(({ site }) => site.name || site.id);
  const details = [line && `line ${line}`, detail].filter(Boolean).join(', ');
  return `${first} – ${last}${details && ` (${details})`}`.slice(0, 1_000);
}

/** The route, if the service would take it. */
export function checkedRoute(document: Route): Route {
  const route = parseRoute(document);
  planTables(new Market(route));
  return route;
}

async function remarkOnLinks(feed: Feed, id: string): Promise<void> {
  for (const { from, to } of await readLinks(feed, (link) => link.from === id || link.to === id)) {
    feed.remark(
      `Note: trip ${show(from)} runs on as ${show(to)}, with its passengers in their seats. ` +
        'This route has only one of them; fareline sync sells both as one run.',
    );
  }
}

/** A starting route for one trip of a feed. */
export async function importRoute(feed: Feed, request: ImportRequest): Promise<Route> {
  const trip = await readTrip(feed, request.trip);
  const halts = haltsOf(feed, await readVisits(feed, trip, new Places(feed)));
  const chosen = chooseHalts(feed, halts, request);
  const journeys = allowedJourneys(chosen);
  if (journeys.length === 0) {
    const hint =
      chosen.length < halts.length ? 'keep more stops' : 'see pickup_type and drop_off_type in stop_times.txt';
    throw new InputError(`trip ${show(trip.id)} has no stop to board at before one to alight at; ${hint}`);
  }
  await remarkOnLinks(feed, trip.id);
  const { currency, fares } = await usualFares(feed, { halts, journeys }, request);
  const outline: Outline = {
    name: routeName(chosen, `trip ${trip.id}`),
    currency,
    timeZone: trip.line.timeZone,
    seats: request.seats,
    stops: chosen.map(({ stop }) => stop),
    fares: journeys.map(({ from, to }, i) => ({ from: from.stop.id, to: to.stop.id, fare: fares[i] })),
    daysOnSale: request.days,
    clients: request.clients,
  };
  const route = checkedRoute(startingRoute(outline));

  feed.remark(
    'Guessed: acceptance. Half of the clients pay the usual fare, and late ones 1.5 times what early ones do.',
  );
  feed.remark('Guessed: popularity. All relations are asked for equally often, each time for one seat.');
  const clients = request.clients ?? clientsToFill(outline);
  const basis = request.clients === undefined ? ', enough to fill the busiest leg (set it with --clients)' : '';
  feed.remark(`Guessed: demand. Over ${request.days} days, ever faster, ${clients} clients ask${basis}.`);
  return route;
}
