// A route's departures are listed by the table's index. Those of all routes are listed by the timeline: a partition of
// pointers, each written before the change that it describes, and meaningless unless the departure agrees with it.

import type { Period } from '../common/time.ts';
import { type DeparturePlan, startOf } from '../sales/departures/departure.ts';
import { listOf } from './departure-item.ts';
import type { DynamoTable } from './dynamo-table.ts';
import type { Item } from './item.ts';
import { keyRange, timeKey } from './time-key.ts';

const TIMELINE = 'timeline';
const POINTER_FORMAT = 1;

/** `placed` is never used twice, so deleting an old pointer can't hit a new one. */
export function pointerOf(plan: DeparturePlan): Item {
  return {
    pk: TIMELINE,
    sk: timeKey(startOf(plan), plan.placed ? `${plan.id}#${plan.placed}` : plan.id),
    format: POINTER_FORMAT,
  };
}

export const idIn = (listKey: string): string => listKey.split('#')[1];

export const startIn = (listKey: string): number => Date.parse(listKey.split('#')[0]);

/** False if the list is behind: the departure has been moved. */
export function isListedAs(plan: DeparturePlan, route: string | undefined, listKey: string): boolean {
  if (route === undefined) return pointerOf(plan).sk === listKey;
  return plan.settings.route === route && timeKey(startOf(plan), plan.id) === listKey;
}

/** The keys of a route's departures, or of all, that lie in the period and beyond the key `last`. */
export async function listKeys(
  table: DynamoTable,
  { route, ...period }: Period & { readonly route?: string },
  limit: number,
  last?: string,
): Promise<string[]> {
  const between = keyRange(period, last);
  if (!between) return [];
  if (route === undefined) return (await table.query({ partition: TIMELINE, between, limit })).map(({ sk }) => sk);
  const listed = await table.query({ index: 'listing', partition: listOf(route), between, limit });
  return listed.map(({ listSk }) => String(listSk));
}
