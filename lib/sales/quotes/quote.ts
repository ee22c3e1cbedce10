// A question is first priced, which leaves no trace. Those that are shown to the client are then signed and logged.
import { setImmediate } from 'node:timers/promises';
import { toMinor } from '../../common/currency.ts';
import { type Money, money } from '../../common/money.ts';
import type { Page } from '../../common/page.ts';
import { isoOf } from '../../common/time.ts';
import type { Place } from '../../network/places.ts';
import { dependsOnWholeState } from '../bookings/room.ts';
import { totalOf } from '../bookings/ticket.ts';
import { type Departure, type Stops, startOf } from '../departures/departure.ts';
import { getDeparture } from '../departures/find.ts';
import type { ShownTimes } from '../departures/trip.ts';
import { SALES_LIMITS } from '../limits.ts';
import { randomNonce } from '../nonce.ts';
import type { Services } from '../services.ts';
import type { DepartureQuery } from '../stores.ts';
import { priceListOf } from './fare.ts';
import { asOneClient } from './one-client.ts';
import { type Party, type PartyRequest, partyOf } from './party.ts';
import { relationServing } from './places.ts';
import type { LoggedQuote, NoOfferReason } from './quote-log.ts';
import { type QuoteTerms, signQuote } from './token.ts';

export interface Question {
  readonly from: Place;
  readonly to: Place;
  readonly party: Party;
  readonly shopper?: string;
}

export interface QuoteRequest extends Omit<Question, 'party'>, PartyRequest {
  /** No token, and no trace in the log. */
  readonly preview?: boolean;
}

interface Offered extends Stops, ShownTimes {
  readonly available: true;
  readonly quote?: string;
  readonly price: Money;
  readonly fares?: Record<string, Money>;
  readonly total: Money;
  readonly expiresAt?: string;
}

export type Answer = Offered | { readonly available: false; readonly reason: NoOfferReason };

export interface Priced {
  /** As a preview shows it. */
  readonly answer: Answer;
  /** Its stops and times, also where nothing is offered. None if the route doesn't serve the question. */
  readonly ride?: Stops & ShownTimes;
  readonly asked: Omit<LoggedQuote, 'nonce'>;
  readonly terms?: Omit<QuoteTerms, 'nonce'>;
}

const stopNamed = (place: Place): string | undefined => (typeof place === 'string' ? place : undefined);

export async function price(services: Services, departure: Departure, question: Question): Promise<Priced> {
  const { id, incarnation, settings, shape, ledger } = departure;
  const { party, shopper } = question;
  const { currency } = shape;
  const prices = await priceListOf(services, departure, shopper);
  const quotedAt = prices?.moment.now ?? services.now();
  const relation = prices && relationServing(prices.market, question.from, question.to);
  const asked = {
    route: settings.route,
    departure: id,
    quotedAt,
    departsAt: startOf(departure),
    shopper,
    currency,
    from: relation?.from ?? stopNamed(question.from),
    to: relation?.to ?? stopNamed(question.to),
    seats: party.seats,
    demandFactor: prices?.conditions.demandFactor ?? settings.demandFactor ?? 1,
  };
  // Here and below, fields come before a spread: V8 takes several times as long to add them after one.
  const refused = (reason: NoOfferReason): Priced => ({
    answer: { available: false, reason },
    asked: { reason, ...asked },
  });
  if (!prices) return refused(quotedAt >= asked.departsAt ? 'departed' : 'not-served');
  if (!relation) return refused('not-served');

  const { market, trip } = prices;
  const { from, to } = relation;
  const boardsAt = trip.boardsAt(relation);
  const ride = { from, to, boardsAt: isoOf(boardsAt), arrivesAt: isoOf(trip.arrivesAt(relation)) };
  const fare = prices.of(relation, party.seats);
  if (!fare.available) return { ...refused(fare.reason), ride };

  const priceMinor = toMinor(fare.price, market.scale);
  const tickets = party.tickets(priceMinor);
  const fares = party.isByType
    ? Object.fromEntries(tickets.map((each) => [each.type, money(each.priceMinor, currency)]))
    : undefined;
  const expiresAt = quotedAt + services.quoteSeconds * 1000;
  const version = dependsOnWholeState(market.route) ? ledger.version : undefined;
  return {
    answer: {
      available: true,
      ...ride,
      price: money(priceMinor, currency),
      fares,
      total: money(totalOf(tickets), currency),
    },
    ride,
    asked: { priceMinor, expiresAt, ...asked },
    terms: {
      departure: id,
      incarnation,
      from,
      to,
      priceMinor,
      tickets,
      boardsAt,
      quotedAt,
      expiresAt,
      imposed: fare.imposed,
      version,
    },
  };
}

/** A question that can't be logged is a small loss for learning, and no reason to lose a sale. */
async function record({ quoteLog, log, metrics }: Services, questions: readonly LoggedQuote[]): Promise<void> {
  const refused = questions.filter(({ reason }) => reason !== undefined).length;
  if (refused > 0) metrics.count('refusals', refused);
  if (refused < questions.length) metrics.count('quotes', questions.length - refused);
  try {
    await quoteLog.append(questions);
  } catch (error) {
    log.warn('questions could not be logged', { count: questions.length, error });
    metrics.count('faults');
  }
}

interface Showing {
  readonly preview?: boolean;
  /** Names the client, where it may be shown more than once. */
  readonly search?: string;
  /** For each, the places of its rides among those shown. Default: each ride is one. */
  readonly journeys?: readonly (readonly number[])[];
}

/** Signs and logs what one client is shown. */
export async function issue(
  services: Services,
  shown: readonly Priced[],
  { preview, search, journeys }: Showing,
): Promise<Answer[]> {
  if (preview) return shown.map(({ answer }) => answer);
  const secret = await services.secrets.signing();
  const nonces = shown.map(() => randomNonce(services));
  const questions = shown.map(({ asked }, i) => ({ nonce: nonces[i], search, ...asked }));
  const logged = record(services, asOneClient(questions, journeys));
  // The write leaves in this turn of the event loop. What follows is done while it is under way.
  await setImmediate();
  services.metrics.flush();
  const answers = shown.map(({ answer, terms }, i) =>
    terms
      ? { ...answer, quote: signQuote({ ...terms, nonce: nonces[i] }, secret), expiresAt: isoOf(terms.expiresAt) }
      : answer,
  );
  await logged;
  return answers;
}

export async function quote(services: Services, departureId: string, request: QuoteRequest): Promise<Answer> {
  const party = await partyOf(services, request);
  const priced = await price(services, await getDeparture(services, departureId), { party, ...request });
  return (await issue(services, [priced], request))[0];
}

/** The answer for each of a page of the route's departures. */
export async function search(
  services: Services,
  period: Omit<DepartureQuery, 'limit'> & { readonly route: string },
  request: QuoteRequest,
): Promise<Page<Answer & Partial<ShownTimes> & { departure: string; departsAt: string }>> {
  const question = { ...request, party: await partyOf(services, request) };
  const { items, next } = await services.departures.list({ ...period, limit: SALES_LIMITS.searchPage });
  // So that a mistyped route is told apart from a day without service.
  if (items.length === 0) await services.catalogue.get(period.route);
  const priced = await Promise.all(items.map((departure) => price(services, departure, question)));
  const answers = await issue(services, priced, { preview: request.preview, search: randomNonce(services) });
  return {
    items: items.map(({ id, settings }, i) => ({
      departure: id,
      departsAt: settings.departsAt,
      ...priced[i].ride,
      ...answers[i],
    })),
    next,
  };
}
