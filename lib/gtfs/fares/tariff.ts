// What the two ways in which a feed can give fares have in common.
import { isCurrency } from '../../common/currency.ts';
import { show } from '../../common/input-error.ts';
import { GTFS_LIMITS } from '../limits.ts';
import { someOf } from '../lists.ts';
import type { Place } from '../places.ts';
import type { Row } from '../row.ts';
import type { Line } from '../trip.ts';

/** On one line, through these stops. */
export interface Ride {
  readonly line: Line;
  readonly places: readonly Place[];
}

/** A ticket. Its price is read only where it applies, so a fault in another line's stops nothing. */
export interface Ticket {
  readonly id: string;
  /** Whatever the feed calls it, and whom it is for. */
  readonly names: string;
  /** As written, in capitals. */
  readonly currency: string;
  readonly row: Row;
  readonly columns: readonly [price: string, currency: string];
}

export interface Tariff {
  /** In which the line's agency charges, on any line. */
  currencies(line: Line): string[];
  /** The tickets that `accepts`, for each of the rules that fit the ride best. */
  ticketsFor(ride: Ride, accepts: (ticket: Ticket) => boolean): Ticket[][];
}

/** The lines and the stops that fares are wanted for. Rules for others are not kept. */
export interface Scope {
  readonly lines: ReadonlySet<Line>;
  readonly places: ReadonlySet<Place>;
}

const MORE_THAN_A_RIDE =
  /(^|[^a-z])(pass|day|daily|week(ly)?|month(ly)?|year(ly)?|annual|season|return|round|group|family|first)([^a-z]|$)/i;
const FULL_FARE = /adult|standard|regular|normal|full/i;
const MOST_NAMED = 5;

export function ticketOf(row: Row, id: string, names: string, columns: Ticket['columns']): Ticket {
  return { id, names, currency: row.raw(columns[1]).toUpperCase(), row: row.kept(), columns };
}

export function priceOf({ row, currency, columns: [price, currencyColumn] }: Ticket): number {
  if (!isCurrency(currency)) throw row.wrong(currencyColumn, 'an ISO 4217 code, such as "EUR"');
  if (/^[1-9]\d{0,2},\d{3}$/.test(row.raw(price))) {
    throw row.wrong(price, 'written with a decimal point and no mark for thousands, since this comma could be either');
  }
  // Only Fares V2 has amounts below 0, for discounts.
  return row.number(price, price === 'amount' ? -GTFS_LIMITS.fare : 0, GTFS_LIMITS.fare) ?? row.missing(price);
}

/** Tickets under one rule differ in whom they are for. An adult's single is the dearest, passes and the like aside. */
export function usualOf(tickets: readonly Ticket[], remark: (text: string) => void): number {
  const rank = ({ names }: Ticket): number => (MORE_THAN_A_RIDE.test(names) ? -1 : FULL_FARE.test(names) ? 1 : 0);
  const [usual, ...rest] = tickets.toSorted((a, b) => rank(b) - rank(a) || priceOf(b) - priceOf(a));
  const others = rest.filter((ticket) => priceOf(ticket) !== priceOf(usual));
  if (others.length > 0) {
    const named = (ticket: Ticket): string => `${show(ticket.id)} (${priceOf(ticket)})`;
    const list = someOf(others.map(named), MOST_NAMED);
    remark(`Guessed: the fare ${named(usual)} is the usual one. Passed over for the same rides: ${list}.`);
  }
  return priceOf(usual);
}
