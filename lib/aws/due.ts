// An item with unfinished work carries the keys of the `due` index, where the sweep finds it.
import type { DynamoTable } from './dynamo-table.ts';
import type { Key } from './item.ts';
import { timeKey } from './time-key.ts';

const PARTITION = 'due';

/** The attributes that bring the sweep to an item from this instant on, or never. */
export function dueAttributes(at: number | undefined): { duePk?: string; dueSk?: string } {
  return at === undefined ? { duePk: undefined, dueSk: undefined } : { duePk: PARTITION, dueSk: timeKey(at, '') };
}

/** Longest overdue first. The index is a moment behind, so an item may have nothing to do. */
export function dueItems(table: DynamoTable, now: number, limit: number): Promise<Key[]> {
  return table.query({ index: 'due', partition: PARTITION, between: ['0', timeKey(now, '')], limit });
}
