import type { Money } from '../../sales/money.ts';
import type { Journey } from '../routes/route.ts';

export interface Booking extends Journey {
  readonly id: string;
  readonly seats: number;
  readonly price: Money;
  readonly total: Money;
  readonly status: 'held' | 'confirmed' | 'cancelled' | 'expired';
  readonly createdAt: string;
  readonly holdUntil?: string;
  readonly reference?: string;
}
