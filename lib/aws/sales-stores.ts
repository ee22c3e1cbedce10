import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import type { SalesStores } from '../sales/stores.ts';
import { bookingStore } from './booking-store.ts';
import { departureStore } from './departure-store.ts';
import { DynamoTable } from './dynamo-table.ts';
import { ledgerStore } from './ledger-store.ts';
import { quoteLogStore } from './quote-log-store.ts';

export function salesStores(client: DynamoDBClient, tableName: string): SalesStores {
  const table = new DynamoTable(client, tableName);
  return {
    departures: departureStore(table),
    ledger: ledgerStore(table),
    bookings: bookingStore(table),
    quoteLog: quoteLogStore(table),
  };
}
