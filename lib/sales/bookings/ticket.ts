// What a booking is made of, whether it stands alone or belongs to an order. Instants are epoch milliseconds.
import type { Stops } from '../departures/departure.ts';

export interface Ending {
  /** A ticket that was moved lives on under the same number, on another ride. */
  readonly how: 'cancelled' | 'exchanged' | 'moved';
  /** Format 1 kept neither. */
  readonly at?: number;
  readonly actor?: string;
  /** For each seat; its whole price if it was exchanged or moved. None if it was never confirmed. */
  readonly refundMinor?: number;
  /** Its departure was cancelled. */
  readonly withDeparture?: boolean;
}

export interface Ticket {
  readonly number: number;
  readonly type: string;
  /** 1 in an order. A booking that stands alone has one ticket for all its passengers of a type. */
  readonly seats: number;
  /** For each seat. */
  readonly priceMinor: number;
  /** The largest share that can be refunded, if it was got by exchange. */
  readonly mostShare?: number;
  readonly ending?: Ending;
}

/** Names one entry of one ledger, and its details. */
export interface EntryKey {
  readonly departure: string;
  readonly nonce: string;
  readonly attempt: string;
}

/** A party on one departure: one entry of its ledger. */
export interface Ride extends EntryKey, Stops {
  /** The booking's id, which stays the same when it is moved. */
  readonly booking: string;
  /** Of one adult's seat. */
  readonly priceMinor: number;
  readonly createdAt: number;
  readonly actor?: string;
  readonly tickets: readonly Ticket[];
}

/** Whether a booking, or every booking of an order, has been paid for. */
export interface Standing {
  readonly state: 'held' | 'confirmed' | 'expired';
  readonly holdUntil?: number;
}

export type Status = Standing['state'] | Ending['how'];

export const statusOf = ({ ending }: Ticket, { state }: Standing): Status => ending?.how ?? state;

export const liveTickets = ({ tickets }: Pick<Ride, 'tickets'>): Ticket[] => tickets.filter(({ ending }) => !ending);

export const wasMoved = ({ tickets }: Ride): boolean => tickets.some(({ ending }) => ending?.how === 'moved');

const sum = (tickets: readonly Ticket[], perSeat: (ticket: Ticket) => number): number =>
  tickets.reduce((total, ticket) => total + ticket.seats * perSeat(ticket), 0);

export const seatsOf = (tickets: readonly Ticket[]): number => sum(tickets, () => 1);

export const totalOf = (tickets: readonly Ticket[]): number => sum(tickets, ({ priceMinor }) => priceMinor);

export const refundOf = (tickets: readonly Ticket[]): number => sum(tickets, ({ ending }) => ending?.refundMinor ?? 0);

export function wasPaidFor({ ending }: Ticket, { state }: Standing): boolean {
  return ending ? ending.refundMinor !== undefined : state === 'confirmed';
}

export function revenueOf(tickets: readonly Ticket[], standing: Standing): number {
  const paid = tickets.filter((ticket) => wasPaidFor(ticket, standing));
  return totalOf(paid) - refundOf(paid);
}
