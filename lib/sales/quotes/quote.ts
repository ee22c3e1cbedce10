import { toMinor } from '../../common/currency.ts';
import { type Money, money } from '../../common/money.ts';
import type { Page } from '../../common/page.ts';
import { dependsOnWholeState } from '../bookings/room.ts';
import { type Departure, startOf } from '../departures/departure.ts';
import { getDeparture } from '../departures/find.ts';
import { SALES_LIMITS } from '../limits.ts';
import { randomNonce } from '../nonce.ts';
import type { Services } from '../services.ts';
import type { DepartureQuery } from '../stores.ts';
import { boardingMinutes, faresAt, pricerFor } from './fare.ts';
import { type Place, relationServing } from './places.ts';
import type { LoggedQuote, NoOfferReason } from './quote-log.ts';
import { signQuote } from './token.ts';

export interface Question {
  readonly from: Place;
  readonly to: Place;
  readonly seats: number;
  readonly shopper?: string;
  /** No token, and no trace in the log. */
  readonly preview?: boolean;
}

export type Answer =
  | { available: true; quote?: string; from: string; to: string; price: Money; total: Money; expiresAt?: string }
  | { available: false; reason: NoOfferReason };

type SearchResult = Answer & { departure: string; departsAt: string };

const stopNamed = (place: Place): string | undefined => (typeof place === 'string' ? place : undefined);

async function ask(services: Services, departure: Departure, question: Question): Promise<[Answer, LoggedQuote]> {
  const { id, incarnation, settings, shape, ledger } = departure;
  const { seats, shopper } = question;
  const pricer = await pricerFor(services, departure);
  const now = services.now();
  const relation = pricer && relationServing(pricer.market, question.from, question.to);
  const asked: LoggedQuote = {
    nonce: randomNonce(services),
    route: settings.route,
    departure: id,
    quotedAt: now,
    departsAt: startOf(departure),
    from: relation?.from ?? stopNamed(question.from),
    to: relation?.to ?? stopNamed(question.to),
    seats,
    demandFactor: settings.demandFactor ?? 1,
    shopper,
    currency: shape.currency,
  };
  const refuse = (reason: NoOfferReason): [Answer, LoggedQuote] => [
    { available: false, reason },
    { ...asked, reason },
  ];

  if (!pricer) return refuse(now >= asked.departsAt ? 'departed' : 'not-served');
  if (!relation) return refuse('not-served');
  const fare = faresAt(pricer, departure, now).of(relation, seats);
  if (!fare.available) return refuse(fare.reason);

  const { market } = pricer;
  const { from, to, firstLeg, endLeg } = relation;
  const priceMinor = toMinor(fare.price, market.scale);
  const [price, total] = [money(priceMinor, shape.currency), money(priceMinor * seats, shape.currency)];
  if (question.preview) return [{ available: true, from, to, price, total }, asked];

  const expiresAt = now + services.quoteSeconds * 1000;
  const terms = {
    nonce: asked.nonce,
    departure: id,
    incarnation,
    firstLeg,
    endLeg,
    seats,
    priceMinor,
    expiresAt,
    boardingMinutes: boardingMinutes(market, relation),
    version: dependsOnWholeState(market.route) ? ledger.version : undefined,
  };
  const quote = signQuote(terms, await services.secrets.signing());
  return [
    { available: true, quote, from, to, price, total, expiresAt: new Date(expiresAt).toISOString() },
    { ...asked, priceMinor, expiresAt },
  ];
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

async function askAll(services: Services, departures: readonly Departure[], question: Question): Promise<Answer[]> {
  const asked = await Promise.all(departures.map((departure) => ask(services, departure, question)));
  const questions = asked.map(([, logged]) => logged);
  if (!question.preview) await record(services, questions);
  return asked.map(([answer]) => answer);
}

export async function quote(services: Services, departureId: string, question: Question): Promise<Answer> {
  const [answer] = await askAll(services, [await getDeparture(services, departureId)], question);
  return answer;
}

/** The answer for each of a page of the route's departures. */
export async function search(
  services: Services,
  period: Omit<DepartureQuery, 'limit'>,
  question: Question,
): Promise<Page<SearchResult>> {
  const { items, next } = await services.departures.list({ ...period, limit: SALES_LIMITS.searchPage });
  // So that a mistyped route is told apart from a day without service.
  if (items.length === 0) await services.catalogue.get(period.route);
  const answers = await askAll(services, items, question);
  return {
    items: items.map(({ id, settings }, i) => ({ departure: id, departsAt: settings.departsAt, ...answers[i] })),
    next,
  };
}
