import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import type { Revision, RouteRecord } from '../catalogue/record.ts';
import type { RouteStore } from '../catalogue/stores.ts';
import { checkFormat, conditionally, type DynamoTable, type Item, number, text } from './dynamo-table.ts';
import { TABLE_SCHEMA } from './table-schema.ts';

const FORMAT = 1;
const LIST = text('routes');

const keyOf = (id: string, sk: string): Item => ({ pk: text(`route#${id}`), sk: text(sk) });
const revisionKey = (revision: number): string => `revision#${String(revision).padStart(12, '0')}`;

/** As JSON, since no expression looks inside, and JSON keeps whatever numbers learning's state holds. */
const encode = (content: object): Item => ({ format: number(FORMAT), content: text(JSON.stringify(content)) });

function decode<Content>(item: Item): Content {
  checkFormat(item, FORMAT);
  return JSON.parse(item.content.S ?? '');
}

/** A route is one item, and each of its earlier revisions another beside it. */
export function routeStore(table: DynamoTable): RouteStore {
  return {
    async read(id) {
      const item = await table.get(keyOf(id, 'route'));
      return item && decode<RouteRecord>(item);
    },

    write(record) {
      const { id, version, deleted } = record;
      const listing = deleted ? undefined : { listPk: LIST, listSk: text(id) };
      const Item = { ...keyOf(id, 'route'), ...listing, ...encode(record), version: number(version) };
      const isNew = { ConditionExpression: 'attribute_not_exists(pk)' };
      const isUnchanged = {
        ConditionExpression: '#version = :read',
        ExpressionAttributeNames: { '#version': 'version' },
        ExpressionAttributeValues: { ':read': number(version - 1) },
      };
      const put = new PutItemCommand({ TableName: table.name, Item, ...(version === 1 ? isNew : isUnchanged) });
      return conditionally(table.client.send(put));
    },

    async ids(limit, after) {
      const input = {
        IndexName: TABLE_SCHEMA.listing.name,
        KeyConditionExpression: after ? 'listPk = :list AND listSk > :after' : 'listPk = :list',
        ExpressionAttributeValues: { ':list': LIST, ...(after && { ':after': text(after) }) },
      };
      return (await table.query(input, limit)).flatMap((item) => item.listSk.S ?? []);
    },

    archive: (id, revision) => table.put([{ ...keyOf(id, revisionKey(revision.revision)), ...encode(revision) }]),

    async archived(id, { newest, oldest }) {
      if (newest < oldest) return [];
      const { pk, sk } = keyOf(id, revisionKey(oldest));
      const input = {
        KeyConditionExpression: 'pk = :pk AND sk BETWEEN :oldest AND :newest',
        ExpressionAttributeValues: { ':pk': pk, ':oldest': sk, ':newest': text(revisionKey(newest)) },
        ScanIndexForward: false,
        ConsistentRead: true,
      };
      return (await table.query(input, newest - oldest + 1)).map(decode<Revision>);
    },
  };
}
