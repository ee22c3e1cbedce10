// Checks what a caller passes to a pricer. These run on every offer, so they are plain comparisons and not a schema.
import { InputError, show } from '../common/input-error.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS } from '../route/limits.ts';
import type { Market, MarketRelation, Span } from '../route/market.ts';
import type { FareConditions } from './fares.ts';
import type { OfferRequest, SoldTicket, Ticket } from './pricer.ts';
import { type Sale, Sales } from './sales.ts';

const INSTANT = /^(\d{4}-\d\d-\d\d)[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/i;

export function refuse(path: string, value: unknown, rule: string): never {
  throw new InputError([{ path, message: `is ${value === undefined ? 'missing' : show(value)}; it must be ${rule}` }]);
}

export function isBetween(value: unknown, least: number, most: number): boolean {
  return typeof value === 'number' && value >= least && value <= most;
}

const isNumber = (value: unknown): boolean => typeof value === 'number' && !Number.isNaN(value);

/** The legs of a ticket between any two stops. `index` is its place among those sold, if it is one of them. */
function spanOf(market: Market, ticket: Ticket, index?: number): Span {
  const span = market.relationAsked(ticket?.from, ticket?.to) ?? {
    firstLeg: market.position(ticket?.from),
    endLeg: market.position(ticket?.to),
  };
  const { firstLeg, endLeg } = span;
  const seats = ticket?.seats ?? 1;
  const mostSeats = index === undefined ? ROUTE_LIMITS.partySize : Number.POSITIVE_INFINITY;
  if (firstLeg >= 0 && endLeg > firstLeg && Number.isInteger(seats) && seats >= 1 && seats <= mostSeats) return span;
  return refuseTicket(market, ticket, span, index);
}

function refuseTicket(market: Market, ticket: Ticket, { firstLeg, endLeg }: Span, index?: number): never {
  const at = index === undefined ? '' : `sold[${index}].`;
  const stops = market.route.stops.map(({ id }) => show(id)).join(', ');
  if (firstLeg < 0) refuse(`${at}from`, ticket?.from, `one of the stops ${stops}`);
  if (endLeg < 0) refuse(`${at}to`, ticket.to, `one of the stops ${stops}`);
  if (endLeg <= firstLeg) refuse(`${at}to`, ticket.to, `a stop after ${show(ticket.from)}`);
  return refuse(
    `${at}seats`,
    ticket.seats,
    `a whole number from 1${index === undefined ? ` to ${ROUTE_LIMITS.partySize}` : ''}`,
  );
}

function saleOf(market: Market, ticket: SoldTicket, index: number): Sale {
  const { firstLeg, endLeg } = spanOf(market, ticket, index);
  const { price, hoursBefore } = ticket;
  // Programs pass their own records as tickets, so these fields are judged only where they have a meaning.
  if (!market.route.demandSpread && !market.route.pricing?.neverLower)
    return { firstLeg, endLeg, seats: ticket.seats ?? 1 };
  if (price !== undefined && !isBetween(price, 0, ROUTE_LIMITS.amount)) {
    refuse(`sold[${index}].price`, price, `a number from 0 to ${ROUTE_LIMITS.amount.toLocaleString('en')}`);
  }
  if (hoursBefore !== undefined && !isNumber(hoursBefore))
    refuse(`sold[${index}].hoursBefore`, hoursBefore, 'a number');
  return { firstLeg, endLeg, seats: ticket.seats ?? 1, price, hoursBefore };
}

export function readSales(
  market: Market,
  { sold = [], capacity, openedHoursBefore }: Pick<OfferRequest, 'sold' | 'capacity' | 'openedHoursBefore'>,
): Sales {
  if (!Array.isArray(sold)) refuse('sold', sold, 'a list of tickets');
  if (openedHoursBefore !== undefined && !isNumber(openedHoursBefore)) {
    refuse('openedHoursBefore', openedHoursBefore, 'a number');
  }
  const watched = openedHoursBefore === undefined ? undefined : [{ fromHours: openedHoursBefore, toHours: 0 }];
  const sales = new Sales(market, { capacity, watched });
  for (let i = 0; i < sold.length; i++) sales.add(saleOf(market, sold[i], i));
  return sales;
}

function instantOf(departsAt: string | Date): number {
  if (departsAt instanceof Date && !Number.isNaN(departsAt.getTime())) return departsAt.getTime();
  const [text = '', date] = (typeof departsAt === 'string' && INSTANT.exec(departsAt)) || [];
  const instant = Date.parse(text);
  // Date.parse would take 30 February for a day in March.
  if (!Number.isNaN(instant) && new Date(date).getUTCDate() === Number(date.slice(8))) return instant;
  return refuse('departsAt', departsAt, 'a time with an offset, such as "2030-05-17T08:30:00+02:00"');
}

/** A request for an offer, checked, in the form that the service gives it too. */
export function readRequest(
  market: Market,
  request: OfferRequest,
): { relation: MarketRelation; seats: number; sales: Sales; conditions: FareConditions } {
  const relation = market.relationOver(spanOf(market, request));
  const { from, to, hoursBefore, demandFactor = 1, departsAt, minPrice, maxPrice } = request;
  if (!relation) throw new InputError(`the route has no relation from ${show(from)} to ${show(to)}`);
  if (!isNumber(hoursBefore)) refuse('hoursBefore', hoursBefore, 'a number');
  if (!isBetween(demandFactor, DEMAND_FACTOR.min, DEMAND_FACTOR.max)) {
    refuse('demandFactor', demandFactor, `from ${DEMAND_FACTOR.min} to ${DEMAND_FACTOR.max}`);
  }
  if (!isBetween(minPrice ?? 0, 0, Number.MAX_VALUE)) refuse('minPrice', minPrice, 'a number, at least 0');
  if (maxPrice !== undefined && !isBetween(maxPrice, minPrice ?? 0, Number.POSITIVE_INFINITY)) {
    refuse('maxPrice', maxPrice, `a number, at least ${minPrice ?? 0}`);
  }
  const conditions: FareConditions = {
    hoursBefore,
    demandFactor,
    departsAt: departsAt === undefined ? undefined : instantOf(departsAt),
    overrideOf: (other) => (other === relation ? { minPrice: minPrice ?? undefined, maxPrice } : undefined),
  };
  return { relation, seats: request.seats ?? 1, sales: readSales(market, request), conditions };
}
