import {
  type AttributeValue,
  ConditionalCheckFailedException,
  type DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  paginateQuery,
  type QueryCommandInput,
} from '@aws-sdk/client-dynamodb';
import type { Revision, RouteRecord } from '../sales/catalogue/record.ts';
import type { RouteStore } from '../sales/catalogue/stores.ts';
import { TABLE_SCHEMA } from './table-schema.ts';

type Item = Record<string, AttributeValue>;

const FORMAT = 1;
const LIST = { S: 'routes' };

const keyOf = (id: string, sk: string): Item => ({ pk: { S: `route#${id}` }, sk: { S: sk } });
const revisionKey = (revision: number): string => `revision#${String(revision).padStart(12, '0')}`;

/** As JSON, since no expression looks inside, and JSON keeps whatever numbers learning's state holds. */
const encode = (content: object): Item => ({ format: { N: String(FORMAT) }, content: { S: JSON.stringify(content) } });

function decode<Content>({ pk, format, content }: Item): Content {
  if (Number(format.N) > FORMAT) throw new Error(`${pk.S} has format ${format.N}, which needs a newer Fareline`);
  return JSON.parse(content.S ?? '');
}

/** A route is one item, and each of its earlier revisions another beside it. */
export function routeStore(client: DynamoDBClient, TableName: string): RouteStore {
  async function query(input: Omit<QueryCommandInput, 'TableName'>, limit: number): Promise<Item[]> {
    const items: Item[] = [];
    for await (const { Items = [] } of paginateQuery({ client, pageSize: limit }, { TableName, ...input })) {
      if (items.push(...Items) >= limit) break;
    }
    return items.slice(0, limit);
  }

  return {
    async read(id) {
      const { Item } = await client.send(
        new GetItemCommand({ TableName, Key: keyOf(id, 'route'), ConsistentRead: true }),
      );
      return Item && decode<RouteRecord>(Item);
    },

    async write(record) {
      const { id, version, deleted } = record;
      const listing = deleted ? undefined : { listPk: LIST, listSk: { S: id } };
      const isNew = { ConditionExpression: 'attribute_not_exists(pk)' };
      const isUnchanged = {
        ConditionExpression: '#version = :read',
        ExpressionAttributeNames: { '#version': 'version' },
        ExpressionAttributeValues: { ':read': { N: String(version - 1) } },
      };
      const Item = { ...keyOf(id, 'route'), ...listing, ...encode(record), version: { N: String(version) } };
      try {
        await client.send(new PutItemCommand({ TableName, Item, ...(version === 1 ? isNew : isUnchanged) }));
        return true;
      } catch (error) {
        if (error instanceof ConditionalCheckFailedException) return false;
        throw error;
      }
    },

    async ids(limit, after) {
      const input = {
        IndexName: TABLE_SCHEMA.listing.name,
        KeyConditionExpression: after ? 'listPk = :list AND listSk > :after' : 'listPk = :list',
        ExpressionAttributeValues: { ':list': LIST, ...(after && { ':after': { S: after } }) },
      };
      return (await query(input, limit)).flatMap((item) => item.listSk.S ?? []);
    },

    async archive(id, revision) {
      const Item = { ...keyOf(id, revisionKey(revision.revision)), ...encode(revision) };
      await client.send(new PutItemCommand({ TableName, Item }));
    },

    async archived(id, { newest, oldest }) {
      if (newest < oldest) return [];
      const { pk, sk } = keyOf(id, revisionKey(oldest));
      const input = {
        KeyConditionExpression: 'pk = :pk AND sk BETWEEN :oldest AND :newest',
        ExpressionAttributeValues: { ':pk': pk, ':oldest': sk, ':newest': { S: revisionKey(newest) } },
        ScanIndexForward: false,
        ConsistentRead: true,
      };
      return (await query(input, newest - oldest + 1)).map(decode<Revision>);
    },
  };
}
