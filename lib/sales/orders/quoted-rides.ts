// The rides that quotes add to an order, when it is placed and in an exchange.
import { InputError } from '../../common/input-error.ts';
import { Refusal } from '../../common/refusal.ts';
import type { Judge } from '../bookings/admission.ts';
import { judgeQuote } from '../bookings/by-quote.ts';
import { bookingId } from '../bookings/sold.ts';
import type { Ride } from '../bookings/ticket.ts';
import { type Stops, stopsOf } from '../departures/departure.ts';
import { noSuchDeparture } from '../departures/find.ts';
import { type Trip, tripOf } from '../departures/trip.ts';
import { readQuote } from '../quotes/token.ts';
import type { Services } from '../services.ts';
import type { Order } from './order.ts';
import type { Step } from './round.ts';
import { adding } from './steps.ts';

export interface Quoted {
  readonly departure: string;
  readonly nonce: string;
  readonly judge: Judge;
}

/** A `catch` handler that makes a refusal say which of the quotes it is about. */
function blame(quote: number): (error: unknown) => never {
  return (error) => {
    throw error instanceof Refusal ? new Refusal(error.code, `quotes[${quote}]: ${error.message}`, { quote }) : error;
  };
}

export async function readQuotes(
  services: Services,
  tokens: readonly string[],
  options?: { isExchange: boolean },
): Promise<Quoted[]> {
  const quotes: Quoted[] = [];
  for (const [i, token] of tokens.entries()) {
    const terms = await readQuote(token, services.secrets).catch(blame(i));
    const twin = quotes.findIndex(({ nonce }) => nonce === terms.nonce);
    if (twin >= 0) throw new InputError([{ path: `quotes[${i}]`, message: `is already listed as quotes[${twin}]` }]);
    quotes.push({ departure: terms.departure, nonce: terms.nonce, judge: judgeQuote(services, terms, options) });
  }
  return quotes;
}

/** With one ticket for each passenger, numbered on from those that the order has. */
export async function quotedRides(
  services: Services,
  order: Order,
  quotes: readonly Quoted[],
  { actor, mostShareOn }: Pick<Ride, 'actor'> & { mostShareOn?(stops: Stops): number },
): Promise<{ rides: Ride[]; steps: Step[]; trips: Trip[] }> {
  const departures = await services.departures.getAll(quotes.map(({ departure }) => departure));
  const [rides, steps, trips]: [Ride[], Step[], Trip[]] = [[], [], []];
  let number = Math.max(0, ...order.rides.flatMap(({ tickets }) => tickets.map((ticket) => ticket.number)));
  for (const [i, quoted] of quotes.entries()) {
    const departure = departures[i] ?? blame(i)(noSuchDeparture(quoted.departure));
    const { currency } = departure.shape;
    const own = order.currency || departures[0]?.shape.currency;
    if (currency !== own) {
      throw new InputError([
        { path: `quotes[${i}]`, message: `is in ${currency}, but the order is in ${own}; order it apart` },
      ]);
    }
    const { step, sale } = await adding(services, order, { ...quoted, departure }).catch(blame(i));
    const stops = stopsOf(departure, sale);
    const mostShare = mostShareOn?.(stops);
    const tickets = sale.tickets.flatMap((ticket) =>
      Array.from({ length: ticket.seats }, () => ({ ...ticket, number: ++number, seats: 1, mostShare })),
    );
    const { key } = step;
    rides.push({
      ...key,
      ...stops,
      booking: bookingId(key),
      priceMinor: sale.priceMinor,
      createdAt: services.now(),
      actor,
      tickets,
    });
    steps.push({ ...step, prepare: (started) => step.prepare(started).catch(blame(i)) });
    trips.push(await tripOf(services, departure));
  }
  return { rides, steps, trips };
}
