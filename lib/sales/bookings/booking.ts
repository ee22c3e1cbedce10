import { idSchema } from '../../common/id.ts';
import { type Money, money } from '../../common/money.ts';
import { type DeparturePlan, stopsOf } from '../departures/departure.ts';
import { NONCE_LENGTH } from '../nonce.ts';
import type { BookingDetails } from '../stores.ts';
import { type Entry, isLapsed } from './ledger.ts';

export interface Booking {
  readonly id: string;
  readonly departure: string;
  readonly from: string;
  readonly to: string;
  readonly seats: number;
  readonly price: Money;
  readonly total: Money;
  readonly status: 'held' | 'confirmed' | 'cancelled' | 'expired';
  readonly createdAt: string;
  readonly holdUntil?: string;
  readonly reference?: string;
}

const BOOKING_ID = new RegExp(`^(.+)\\.([\\w-]{${NONCE_LENGTH}})$`);

export function parseBookingId(id: string): { departure: string; nonce: string } | undefined {
  const [, departure, nonce] = BOOKING_ID.exec(id) ?? [];
  return idSchema.safeParse(departure).success ? { departure, nonce } : undefined;
}

export function bookingOf(departure: DeparturePlan, entry: Entry, details: BookingDetails, now: number): Booking {
  const { nonce, seats, priceMinor, holdUntil } = entry;
  const state = isLapsed(entry, now) ? 'expired' : entry.state;
  return {
    id: `${departure.id}.${nonce}`,
    departure: departure.id,
    ...stopsOf(departure, entry),
    seats,
    price: money(priceMinor, departure.shape.currency),
    total: money(priceMinor * seats, departure.shape.currency),
    status: state === 'abandoned' ? 'cancelled' : state,
    createdAt: new Date(details.createdAt).toISOString(),
    holdUntil: holdUntil === undefined ? undefined : new Date(holdUntil).toISOString(),
    reference: details.reference,
  };
}
