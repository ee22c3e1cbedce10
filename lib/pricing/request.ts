// Checks what a caller passes to a pricer. These run on every offer, so they are plain comparisons and not a schema.
import { InputError, show } from '../common/input-error.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS } from '../route/limits.ts';
import type { Market, MarketRelation, Span } from '../route/market.ts';
import type { OfferRequest, Ticket } from './pricer.ts';

export function refuse(path: string, value: unknown, rule: string): never {
  throw new InputError([{ path, message: `is ${value === undefined ? 'missing' : show(value)}; it must be ${rule}` }]);
}

export function isBetween(value: unknown, least: number, most: number): boolean {
  return typeof value === 'number' && value >= least && value <= most;
}

/** The legs of a ticket between any two stops. `index` is its place among those sold, if it is one of them. */
export function spanOf(market: Market, ticket: Ticket, index?: number): Span {
  const firstLeg = market.position(ticket?.from);
  const endLeg = market.position(ticket?.to);
  const seats = ticket?.seats ?? 1;
  const mostSeats = index === undefined ? ROUTE_LIMITS.partySize : Number.POSITIVE_INFINITY;
  if (firstLeg >= 0 && endLeg > firstLeg && Number.isInteger(seats) && seats >= 1 && seats <= mostSeats) {
    return { firstLeg, endLeg };
  }
  const at = index === undefined ? '' : `sold[${index}].`;
  const stops = market.route.stops.map(({ id }) => show(id)).join(', ');
  if (firstLeg < 0) refuse(`${at}from`, ticket?.from, `one of the stops ${stops}`);
  if (endLeg < 0) refuse(`${at}to`, ticket.to, `one of the stops ${stops}`);
  if (endLeg <= firstLeg) refuse(`${at}to`, ticket.to, `a stop after ${show(ticket.from)}`);
  return refuse(`${at}seats`, seats, `a whole number from 1${index === undefined ? ` to ${mostSeats}` : ''}`);
}

/** The relation that an offer is asked for, once all of the request but `sold` and `capacity` has been checked. */
export function relationOf(market: Market, request: OfferRequest): MarketRelation {
  const relation = market.relationOver(spanOf(market, request));
  const { from, to, hoursBefore, demandFactor = 1, minPrice, maxPrice } = request;
  if (!relation) throw new InputError(`the route has no relation from ${show(from)} to ${show(to)}`);
  if (typeof hoursBefore !== 'number' || Number.isNaN(hoursBefore)) refuse('hoursBefore', hoursBefore, 'a number');
  if (!isBetween(demandFactor, DEMAND_FACTOR.min, DEMAND_FACTOR.max)) {
    refuse('demandFactor', demandFactor, `from ${DEMAND_FACTOR.min} to ${DEMAND_FACTOR.max}`);
  }
  if (!isBetween(minPrice ?? 0, 0, Number.MAX_VALUE)) refuse('minPrice', minPrice, 'a number, at least 0');
  if (maxPrice !== undefined && !isBetween(maxPrice, minPrice ?? 0, Number.POSITIVE_INFINITY)) {
    refuse('maxPrice', maxPrice, `a number, at least ${minPrice ?? 0}`);
  }
  return relation;
}
