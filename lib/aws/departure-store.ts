import { DeleteItemCommand, PutItemCommand, UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../common/page.ts';
import { capacityOf, type Departure, startOf } from '../sales/departures/departure.ts';
import type { DepartureStore } from '../sales/stores.ts';
import { departureKey, departureOf, editedAttributes, listOf, newDepartureItem } from './departure-item.ts';
import { conditionally, type DynamoTable, text } from './dynamo-table.ts';
import { Placeholders } from './placeholders.ts';
import { TABLE_SCHEMA } from './table-schema.ts';
import { keyRange, type Period, timeKey } from './time-key.ts';

const listKeySchema = z.string().regex(/^[\w:.-]{24}#[\w.-]{1,64}$/);

const unedited = (p: Placeholders, { edition }: Departure): string => `edition = ${p.value(edition)}`;
const neverBooked = (p: Placeholders): string => `version = ${p.value(0)}`;

export function departureStore(table: DynamoTable): DepartureStore {
  const { client, name: TableName } = table;

  async function get(id: string): Promise<Departure | undefined> {
    const item = await table.get(departureKey(id));
    return item && departureOf(id, item);
  }

  async function listKeys(route: string, period: Period, limit: number, last?: string): Promise<string[]> {
    const range = keyRange(period, last);
    if (!range) return [];
    const input = {
      IndexName: TABLE_SCHEMA.listing.name,
      KeyConditionExpression: 'listPk = :list AND listSk BETWEEN :low AND :high',
      ExpressionAttributeValues: { ':list': text(listOf(route)), ':low': text(range[0]), ':high': text(range[1]) },
    };
    return (await table.query(input, limit)).flatMap(({ listSk }) => listSk.S ?? []);
  }

  /** Undefined if the index is behind: the departure has been moved or deleted. */
  async function listed(route: string, key: string): Promise<Departure | undefined> {
    const found = await get(key.slice(key.indexOf('#') + 1));
    return found?.settings.route === route && timeKey(startOf(found), found.id) === key ? found : undefined;
  }

  return {
    get,

    async list({ route, limit, cursor, ...period }) {
      const list = `departures of ${route}`;
      const last = cursor === undefined ? undefined : decodeCursor(list, cursor, listKeySchema);
      const keys = await listKeys(route, period, limit + 1, last);
      const found = await Promise.all(keys.slice(0, limit).map((key) => listed(route, key)));
      return {
        items: found.filter((departure) => departure !== undefined),
        next: keys.length > limit ? encodeCursor(list, keys[limit - 1]) : undefined,
      };
    },

    async anyFrom(route, after) {
      let [key] = await listKeys(route, { after }, 1);
      while (key !== undefined && !(await listed(route, key))) [key] = await listKeys(route, { after }, 1, key);
      return key !== undefined;
    },

    async create(plan, unbooked) {
      const p = new Placeholders();
      const Item = newDepartureItem(plan);
      const ConditionExpression = unbooked
        ? `${unedited(p, unbooked)} AND ${neverBooked(p)}`
        : 'attribute_not_exists(pk)';
      const put = new PutItemCommand({ TableName, Item, ConditionExpression, ...p.attributes });
      return (await conditionally(client.send(put))) ? departureOf(plan.id, Item) : undefined;
    },

    edit(read, plan) {
      const p = new Placeholders();
      const shrinks = capacityOf(plan) < capacityOf(read);
      const loadsFit = shrinks
        ? read.ledger.loads.map((_, leg) => `loads[${leg}] <= ${p.value(capacityOf(plan))}`)
        : [];
      const changes = Object.entries(editedAttributes(plan)).map(([name, value]) => `${name} = ${p.value(value)}`);
      const update = new UpdateItemCommand({
        TableName,
        Key: departureKey(plan.id),
        ConditionExpression: [unedited(p, read), ...loadsFit].join(' AND '),
        UpdateExpression: `SET ${changes.join(', ')}`,
        ...p.attributes,
      });
      return conditionally(client.send(update));
    },

    delete(read) {
      const p = new Placeholders();
      const ConditionExpression = `${unedited(p, read)} AND ${neverBooked(p)}`;
      const Key = departureKey(read.id);
      return conditionally(
        client.send(new DeleteItemCommand({ TableName, Key, ConditionExpression, ...p.attributes })),
      );
    },
  };
}
