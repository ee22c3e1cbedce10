import type { SalesStores } from '../sales/stores.ts';
import { bookingStore } from './booking-store.ts';
import { departureStore } from './departure-store.ts';
import { ledgerStore } from './ledger-store.ts';
import { orderStore } from './order-store.ts';
import type { Outbox } from './outbox.ts';
import { quoteLogStore } from './quote-log-store.ts';
import type { TimelineBackfill } from './timeline-backfill.ts';

export function salesStores(
  outbox: Outbox,
  backfill: TimelineBackfill,
  now: () => number,
): Omit<SalesStores, 'events'> {
  const { table } = outbox;
  return {
    departures: departureStore(outbox, backfill, now),
    ledger: ledgerStore(outbox, now),
    bookings: bookingStore(table, now),
    orders: orderStore(table, now),
    quoteLog: quoteLogStore(table),
  };
}
