import { z } from 'zod';
import type { Money } from '../../common/money.ts';
import { decodeCursor, encodeCursor, type Page } from '../../common/page.ts';
import type { Period } from '../../common/time.ts';
import type { Ends } from '../../network/connections.ts';
import { NETWORK_LIMITS } from '../../network/limits.ts';
import type { Stops } from '../departures/departure.ts';
import type { ShownTimes } from '../departures/trip.ts';
import { randomNonce } from '../nonce.ts';
import { partyOf } from '../quotes/party.ts';
import { type Answer, issue, type Priced, type QuoteRequest } from '../quotes/quote.ts';
import type { Services } from '../services.ts';
import type { Journey } from './contenders.ts';
import { inOrder, Planner, positionOf, totalOf } from './planner.ts';
import type { Ride } from './ride.ts';

export interface JourneyRequest extends QuoteRequest, Ends, Required<Period> {
  readonly cursor?: string;
}

export type ShownRide = Answer &
  Stops &
  ShownTimes & {
    readonly departure: string;
    readonly route: string;
    readonly routeName?: string;
    readonly fromName?: string;
    readonly toName?: string;
    readonly timeZone: string;
  };

export interface ShownJourney extends ShownTimes {
  readonly available: boolean;
  readonly total?: Money;
  readonly rides: readonly ShownRide[];
}

const positionSchema = z.tuple([z.int(), z.int(), z.string()]);

/** The planner gives only rides that it has priced, and that exist. */
const pricedOf = ({ priced }: Ride): Required<Priced> => priced as Required<Priced>;

function viewOf(journey: Journey, answers: ReadonlyMap<Ride, Answer>): ShownJourney {
  const rides = journey.map((ride): ShownRide => {
    const { line, firstLeg, endLeg } = ride.stretch;
    return {
      ...{ departure: ride.departure, route: line.id, ...pricedOf(ride).ride, ...(answers.get(ride) as Answer) },
      ...{ routeName: line.name, fromName: line.stops[firstLeg].name, toName: line.stops[endLeg].name },
      timeZone: line.timeZone,
    };
  });
  const total = totalOf(journey);
  return {
    boardsAt: rides[0].boardsAt,
    arrivesAt: rides[rides.length - 1].arrivesAt,
    available: total !== undefined,
    total,
    rides,
  };
}

/** A page of the journeys that board in the period. */
export async function searchJourneys(services: Services, request: JourneyRequest): Promise<Page<ShownJourney>> {
  const { journeyPage } = NETWORK_LIMITS;
  const list = `journeys ${JSON.stringify([request.from, request.to])}`;
  const last = request.cursor === undefined ? undefined : decodeCursor(list, request.cursor, positionSchema);
  const party = await partyOf(services, request);
  const window = { after: Math.max(request.after, services.now(), last?.[0] ?? 0), before: request.before };
  if (window.after >= window.before) return { items: [] };

  const planner = await Planner.open(services, { ...request, party }, window);
  const found = await planner.journeys(() => window, journeyPage + 1);
  // Rather than say that nothing runs.
  if (found.length === 0 && planner.notReady) throw planner.notReady;
  const rest = found.filter((journey) => !last || inOrder(positionOf(journey), last) > 0);
  const page = rest.slice(0, journeyPage);

  const rides = [...new Set(page.flat())];
  const journeys = page.map((journey) => journey.map((ride) => rides.indexOf(ride)));
  const issued = await issue(services, rides.map(pricedOf), {
    preview: request.preview,
    search: randomNonce(services),
    journeys,
  });
  const answers = new Map(rides.map((ride, i) => [ride, issued[i]]));
  return {
    items: page.map((journey) => viewOf(journey, answers)),
    next: rest.length > page.length ? encodeCursor(list, positionOf(page[page.length - 1])) : undefined,
  };
}
