// Every change of seats is one of these writes. Each changes the loads and the entries together, and fails its own
// condition if it is applied a second time.
import { UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import type { Span } from '../route/market.ts';
import { isLive } from '../sales/bookings/ledger.ts';
import { capacityOf } from '../sales/departures/departure.ts';
import { SALES_LIMITS } from '../sales/limits.ts';
import type { LedgerStore } from '../sales/stores.ts';
import { departureKey, packEntry } from './departure-item.ts';
import { conditionally, type DynamoTable } from './dynamo-table.ts';
import { Placeholders } from './placeholders.ts';

const legsOf = ({ firstLeg, endLeg }: Span): number[] =>
  Array.from({ length: endLeg - firstLeg }, (_, i) => firstLeg + i);

const increase = (p: Placeholders, path: string, by: number): string => `${path} = ${path} + ${p.value(by)}`;

export function ledgerStore({ client, name: TableName }: DynamoTable): LedgerStore {
  function write(departure: string, p: Placeholders, conditions: string[], UpdateExpression: string): Promise<boolean> {
    const ConditionExpression = conditions.join(' AND ');
    const input = { TableName, Key: departureKey(departure), ConditionExpression, UpdateExpression, ...p.attributes };
    return conditionally(client.send(new UpdateItemCommand(input)));
  }

  return {
    add(read, entry, { alone }) {
      const p = new Placeholders();
      const slot = `ledger.${p.name(entry.nonce)}`;
      const [legs, versionRead] = [legsOf(entry), p.value(read.ledger.version)];

      // Also false for a departure that was deleted, or created anew.
      const sameControls = `controls = ${p.value(read.controls)}`;
      const notYetBooked = `attribute_not_exists(${slot})`;
      // An entry that is newer than the read can only have been pruned at a later version.
      const notBookedAndPruned = `watermark <= ${versionRead}`;
      const mostBefore = p.value(capacityOf(read) - entry.seats);
      const fits = legs.map((leg) => `loads[${leg}] <= ${mostBefore}`);
      const underLimits = [
        `live < ${p.value(SALES_LIMITS.liveBookings)}`,
        `size(ledger) < ${p.value(SALES_LIMITS.ledgerEntries)}`,
      ];
      const nothingSoldSince = alone ? [`version = ${versionRead}`] : [];

      const changes = [
        `${slot} = ${p.value(packEntry(entry))}`,
        ...legs.map((leg) => increase(p, `loads[${leg}]`, entry.seats)),
        increase(p, 'live', 1),
        increase(p, 'version', 1),
      ];
      const conditions = [sameControls, notYetBooked, notBookedAndPruned, ...fits, ...underLimits, ...nothingSoldSince];
      return write(read.id, p, conditions, `SET ${changes.join(', ')}`);
    },

    advance(departure, transitions) {
      const p = new Placeholders();
      const ending = transitions.filter(({ after }) => !isLive(after)).map(({ after }) => after);
      const freed = new Map<number, number>();
      for (const entry of ending) for (const leg of legsOf(entry)) freed.set(leg, (freed.get(leg) ?? 0) + entry.seats);

      const unmoved = transitions.map(({ before }) => `ledger.${p.name(before.nonce)} = ${p.value(packEntry(before))}`);
      const changes = [
        ...transitions.map(({ after }) => `ledger.${p.name(after.nonce)} = ${p.value(packEntry(after))}`),
        ...[...freed].map(([leg, seats]) => increase(p, `loads[${leg}]`, -seats)),
        increase(p, 'live', -ending.length),
        increase(p, 'version', 1),
      ];
      return write(departure, p, unmoved, `SET ${changes.join(', ')}`);
    },

    prune(departure, ended) {
      const p = new Placeholders();
      const slots = ended.map(({ nonce }) => `ledger.${p.name(nonce)}`);
      const notYetPruned = slots.map((slot) => `attribute_exists(${slot})`);
      return write(departure, p, notYetPruned, `SET watermark = version REMOVE ${slots.join(', ')}`);
    },
  };
}
