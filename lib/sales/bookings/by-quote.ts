// Whether a quote still holds.
import { toMajor } from '../../common/currency.ts';
import { show } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import { isoOf, MINUTE_MS } from '../../common/time.ts';
import type { Span } from '../../route/market.ts';
import { type Departure, offSale, startOf, stopsOf } from '../departures/departure.ts';
import { type Trip, tripOf } from '../departures/trip.ts';
import { PriceList, priceListOf } from '../quotes/fare.ts';
import type { FirstTerms, QuoteTerms } from '../quotes/token.ts';
import type { Services } from '../services.ts';
import type { Judge } from './admission.ts';
import { type Evidence, soldAt } from './ledger.ts';
import { soldOut } from './room.ts';
import { seatsOf, totalOf } from './ticket.ts';

type Terms = QuoteTerms | FirstTerms;

/** Its legs, and when it was to board. The legs are missing if the departure no longer has its stops. */
function rideQuoted({ departure }: Trip, terms: Terms): { span?: Span; boardsAt?: number } {
  if ('from' in terms) {
    const [firstLeg, endLeg] = [terms.from, terms.to].map((stop) => departure.shape.stopIds.indexOf(stop));
    return { span: firstLeg >= 0 && endLeg > firstLeg ? { firstLeg, endLeg } : undefined, boardsAt: terms.boardsAt };
  }
  // Every quote of format 1 is older than any move that is on record.
  const boardsAt = departure.placed ? undefined : startOf(departure) + Math.round(terms.boardingMinutes * MINUTE_MS);
  const { firstLeg, endLeg } = terms;
  return { span: endLeg < departure.shape.stopIds.length ? { firstLeg, endLeg } : undefined, boardsAt };
}

/** The instance that gave the quote may have known a later revision of the route than this one does. */
async function currentTrip(services: Services, departure: Departure, terms: Terms): Promise<Trip> {
  const trip = await tripOf(services, departure);
  const { span, boardsAt } = rideQuoted(trip, terms);
  const isAsQuoted = !span || (trip.sells(span) && trip.boardsAt(span) === boardsAt);
  return isAsQuoted ? trip : tripOf(services, { ...departure, routeRevision: Number.POSITIVE_INFINITY });
}

function spanOnSale(trip: Trip, terms: Terms, now: number): Span {
  const { departure } = trip;
  const refuse = (code: 'closed' | 'departed' | 'departure-changed', cause: string): Refusal =>
    new Refusal(code, `departure ${show(departure.id)} ${cause}`);
  const { span, boardsAt } = rideQuoted(trip, terms);
  if (!span) throw refuse('closed', 'no longer calls at the stops of this quote');
  const { from, to } = stopsOf(departure, span);
  const reason = offSale(departure, span, trip.boardsAt(span), now);
  if (reason === 'departed') throw refuse(reason, `has left ${show(from)}`);
  if (reason || !trip.sells(span)) {
    throw refuse('closed', departure.cancellation ? 'is cancelled' : `is closed from ${show(from)} to ${show(to)}`);
  }
  if (trip.boardsAt(span) !== boardsAt) {
    throw refuse('departure-changed', `now leaves ${show(from)} at ${isoOf(trip.boardsAt(span))}; quote again`);
  }
  return span;
}

/** Whether other sales have raised the opportunity cost above the quoted total. Edits and time alone never do. */
function isUnderpriced(prices: PriceList, span: Span, { tickets, version = 0 }: Terms): boolean {
  const { pricer, departure, moment, market } = prices;
  const relation = market.relationOver(span);
  if (!relation) return false;
  const sold = soldAt(departure.ledger, moment.now).filter(({ sequence }) => sequence <= version);
  const [cost, costWithout] = [prices, new PriceList(pricer, departure, { ...moment, sold })].map(
    (each) => each.opportunityCost(relation, seatsOf(tickets)) ?? 0,
  );
  return cost > costWithout && cost > toMajor(totalOf(tickets), market.scale);
}

function checkWholeState(prices: PriceList, span: Span, terms: Terms): void {
  const { sales, departure, market } = prices;
  const seats = seatsOf(terms.tickets);
  if (sales.overfull || !sales.vehicle.fits(span, seats)) throw soldOut(departure, span, seats);
  if (market.route.pricing?.requote && isUnderpriced(prices, span, terms)) {
    throw new Refusal('price-changed', 'other sales have raised the price since this quote; quote again');
  }
}

function evidenceOf(terms: Terms, isExchange: boolean): Evidence | undefined {
  if (!('quotedAt' in terms)) return undefined;
  return { origin: isExchange ? 'exchange' : terms.imposed ? 'imposed' : 'quote', quotedAt: terms.quotedAt };
}

/** Its life is judged as of now, when it arrives: time lost to other buyers is not the client's fault. */
export function judgeQuote(services: Services, terms: Terms, { isExchange = false } = {}): Judge {
  const arrival = services.now();
  const { priceMinor, tickets, expiresAt } = terms;
  return async (departure: Departure, now: number) => {
    if (departure.incarnation !== terms.incarnation) {
      throw new Refusal('not-found', `the departure ${show(departure.id)} of this quote was deleted; quote again`);
    }
    if (arrival >= expiresAt)
      throw new Refusal('quote-expired', `the quote expired at ${isoOf(expiresAt)}; quote again`);
    const span = spanOnSale(await currentTrip(services, departure, terms), terms, now);
    // Most quotes carry all that their booking needs, so it works without the table.
    const prices = terms.version === undefined ? undefined : await priceListOf(services, departure);
    if (prices) checkWholeState(prices, span, terms);
    return { ...span, priceMinor, tickets, evidence: evidenceOf(terms, isExchange), alone: prices !== undefined };
  };
}
