// An order's own item is the truth about its tickets. The ledgers only follow it. Instants are epoch milliseconds.
import { createHash } from 'node:crypto';
import type { PendingEvent } from '../../common/event.ts';
import { type EntryKey, liveTickets, type Ride, type Standing } from '../bookings/ticket.ts';

/** Without the letters and digits that are heard or read as one another. */
const CODE_LETTERS = '23456789ABCDEFGHJKMNPQRSTVWXYZ';
const CODE_LENGTH = 8;
/** Of DynamoDB's 400 KB, this leaves room for a round. */
const MOST_BYTES = 350_000;
/** With the longest name of an actor. */
const ENDING_BYTES = 750;

/** A change that is under way. See round.ts. */
export interface Round {
  /** Whether the order has been committed or left as it was, so that only the ledgers are still to follow. */
  readonly decided: boolean;
  /** From then on the sweep takes it over. */
  readonly deadline: number;
  /** Those that it adds or changes. */
  readonly entries: readonly EntryKey[];
  readonly event?: PendingEvent;
}

export interface Exchange {
  readonly tickets: readonly number[];
  /** Of its quotes. */
  readonly nonces: readonly string[];
  readonly balanceMinor: number;
}

export interface Order extends Standing {
  readonly id: string;
  /** Counts the writes, each of which is on condition of it. */
  readonly version: number;
  readonly currency: string;
  readonly createdAt: number;
  readonly reference?: string;
  readonly name?: string;
  readonly contact?: string;
  /** When to erase those two, by the times of its rides as they were last read. */
  readonly eraseAt?: number;
  /** It was made only to move a booking that stood alone, and is never shown. */
  readonly implicit?: boolean;
  /** None until it has been placed. */
  readonly rides: readonly Ride[];
  readonly exchanges: readonly Exchange[];
  readonly round?: Round;
}

/** The same for the same parts, in whatever order. Nobody who lacks them can guess it. */
export function orderId(parts: readonly string[]): string {
  return createHash('sha256').update(parts.toSorted().join(' ')).digest('hex').slice(0, 24);
}

export function codeOf(id: string): string {
  const digest = createHash('sha256').update(id).digest();
  return Array.from(
    { length: CODE_LENGTH },
    (_, i) => CODE_LETTERS[digest.readUInt32LE(4 * i) % CODE_LETTERS.length],
  ).join('');
}

/** Whether it still fits its item once every live ticket has ended, and so may take on the rides that it has. */
export function hasRoomToGrow(order: Order): boolean {
  const live = order.rides.flatMap(liveTickets).length;
  return Buffer.byteLength(JSON.stringify(order)) + live * ENDING_BYTES <= MOST_BYTES;
}

export function rideOf({ rides }: Order, { departure, nonce, attempt }: EntryKey): Ride | undefined {
  return rides.find((ride) => ride.departure === departure && ride.nonce === nonce && ride.attempt === attempt);
}

/** Where a booking is now, if it was moved. */
export function currentRide({ rides }: Order, booking: string): Ride | undefined {
  return rides.findLast((ride) => ride.booking === booking);
}

export const liveRides = ({ rides }: Order): Ride[] => rides.filter((ride) => liveTickets(ride).length > 0);

export function hasLapsed(order: Order, now: number): boolean {
  return order.state === 'held' && (order.holdUntil ?? 0) <= now && liveRides(order).length > 0;
}

/** As a list shows it. An answer about one order says "expired" only once that is stored, so that it is final. */
export const asOf = (order: Order, now: number): Order =>
  hasLapsed(order, now) ? { ...order, state: 'expired' } : order;
