import { setTimeout as sleep } from 'node:timers/promises';
import {
  type AttributeValue,
  BatchGetItemCommand,
  BatchWriteItemCommand,
  ConditionalCheckFailedException,
  DeleteItemCommand,
  type DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  QueryCommand,
  ScanCommand,
  UpdateItemCommand,
  type WriteRequest,
} from '@aws-sdk/client-dynamodb';
import { convertToNative, marshall } from '@aws-sdk/util-dynamodb';
import { inBatches } from '../common/batches.ts';
import type { Item, Key } from './item.ts';
import { Placeholders } from './placeholders.ts';
import { TABLE_SCHEMA } from './table-schema.ts';

type Wire = Record<string, AttributeValue>;

const BATCH = { reads: 100, writes: 25, tries: 5 };

export interface Query {
  /** Without it, the table itself, read strongly consistent. An index is always a moment behind. */
  readonly index?: 'listing' | 'due';
  readonly partition: string;
  /** Of the sort key, both included. */
  readonly between?: readonly [string, string];
  /** Attributes that must have these values. The others are still read, and paid for. */
  readonly having?: Readonly<Record<string, string>>;
  readonly descending?: boolean;
  readonly limit?: number;
}

/** The clauses of one write, which applies only if all of `when` hold. */
export interface Update {
  readonly when: readonly string[];
  readonly set?: readonly string[];
  readonly remove?: readonly string[];
  readonly add?: readonly string[];
  readonly delete?: readonly string[];
}

/** The bounds of the sort keys with this prefix. No key has a character after the tilde. */
export const startingWith = (prefix: string): [string, string] => [prefix, `${prefix}~`];

const toWire = (item: Item): Wire => marshall(item, { removeUndefinedValues: true });
const keyToWire = ({ pk, sk }: Key): Wire => ({ pk: { S: pk }, sk: { S: sk } });
const nameOf = ({ pk, sk }: Key): string => `${pk} ${sk}`;

/** As `unmarshall`, in a third of its time: every quote reads a whole ledger. */
function fromWire(wire: Wire): Item {
  const item = Object.create(null);
  for (const name in wire) {
    const { S, M } = wire[name];
    item[name] = S ?? (M ? fromWire(M) : convertToNative(wire[name]));
  }
  return item;
}

/** False if the write's condition failed. */
export async function conditionally(write: Promise<unknown>): Promise<boolean> {
  try {
    await write;
    return true;
  } catch (error) {
    if (error instanceof ConditionalCheckFailedException) return false;
    throw error;
  }
}

/** A batch that is throttled or too large succeeds in part, and `send` gives the rest. */
async function untilDone<Part>(parts: Part[], send: (parts: Part[]) => Promise<Part[] | undefined>): Promise<void> {
  for (let left = parts, stalls = 0; left.length > 0; ) {
    const rest = (await send(left)) ?? [];
    if (rest.length === left.length) {
      if (++stalls === BATCH.tries) throw new Error(`DynamoDB left ${rest.length} items of a batch undone`);
      await sleep(Math.random() * 25 * 2 ** stalls);
    }
    left = rest;
  }
}

/** The service's table, with the reads and writes that its stores share. */
export class DynamoTable {
  constructor(
    readonly client: DynamoDBClient,
    readonly name: string,
  ) {}

  /** Strongly consistent. */
  async get(key: Key): Promise<Item | undefined> {
    const input = { TableName: this.name, Key: keyToWire(key), ConsistentRead: true };
    const { Item } = await this.client.send(new GetItemCommand(input));
    return Item && fromWire(Item);
  }

  /** Strongly consistent, and in the order of the keys. */
  async getAll(keys: readonly Key[]): Promise<(Item | undefined)[]> {
    if (keys.length === 1) return [await this.get(keys[0])];
    const found = new Map<string, Item>();
    const read = async (Keys: Wire[]): Promise<Wire[] | undefined> => {
      const RequestItems = { [this.name]: { Keys, ConsistentRead: true } };
      const { Responses, UnprocessedKeys } = await this.client.send(new BatchGetItemCommand({ RequestItems }));
      for (const item of Responses?.[this.name]?.map(fromWire) ?? []) found.set(nameOf(item), item);
      return UnprocessedKeys?.[this.name]?.Keys;
    };
    const distinct = [...new Map(keys.map((key) => [nameOf(key), key])).values()];
    await Promise.all(inBatches(distinct.map(keyToWire), BATCH.reads).map((batch) => untilDone(batch, read)));
    return keys.map((key) => found.get(nameOf(key)));
  }

  /** Follows DynamoDB's pages, so fewer than `limit` items means that there are no more. */
  async query({ index, partition, between, having = {}, descending, limit }: Query): Promise<Item[]> {
    const p = new Placeholders();
    const { partitionKey, sortKey } = index ? TABLE_SCHEMA[index] : TABLE_SCHEMA;
    const inRange = between ? ` AND ${sortKey} BETWEEN ${p.value(between[0])} AND ${p.value(between[1])}` : '';
    const input = {
      TableName: this.name,
      IndexName: index && TABLE_SCHEMA[index].name,
      KeyConditionExpression: `${partitionKey} = ${p.value(partition)}${inRange}`,
      FilterExpression: p.assign(having).set.join(' AND ') || undefined,
      ConsistentRead: !index,
      ScanIndexForward: !descending,
      Limit: limit,
      ...p.attributes,
    };
    const items: Item[] = [];
    let ExclusiveStartKey: Wire | undefined;
    do {
      const { Items = [], LastEvaluatedKey } = await this.client.send(
        new QueryCommand({ ...input, ExclusiveStartKey }),
      );
      for (const item of Items) items.push(fromWire(item));
      ExclusiveStartKey = LastEvaluatedKey;
    } while (ExclusiveStartKey && items.length < (limit ?? Number.POSITIVE_INFINITY));
    return items.slice(0, limit);
  }

  /** A page of the keys in the listing index, in no order. Pass `next` back for the following one. */
  async scanListing(Limit: number, from?: string): Promise<{ items: Item[]; next?: string }> {
    const input = { TableName: this.name, IndexName: TABLE_SCHEMA.listing.name, Limit };
    const ExclusiveStartKey = from === undefined ? undefined : JSON.parse(from);
    const { Items = [], LastEvaluatedKey } = await this.client.send(new ScanCommand({ ...input, ExclusiveStartKey }));
    return { items: Items.map(fromWire), next: LastEvaluatedKey && JSON.stringify(LastEvaluatedKey) };
  }

  /** Writes every item, or throws. */
  async put(items: readonly Item[]): Promise<void> {
    if (items.length === 1) {
      await this.client.send(new PutItemCommand({ TableName: this.name, Item: toWire(items[0]) }));
    } else await this.writeAll(items.map((item) => ({ PutRequest: { Item: toWire(item) } })));
  }

  async delete(keys: readonly Key[]): Promise<void> {
    if (keys.length === 1) {
      await this.client.send(new DeleteItemCommand({ TableName: this.name, Key: keyToWire(keys[0]) }));
    } else await this.writeAll(keys.map((key) => ({ DeleteRequest: { Key: keyToWire(key) } })));
  }

  /** False if the condition failed, which an earlier try of this very write may have caused. */
  putIf(item: Item, when: (p: Placeholders) => string): Promise<boolean> {
    const p = new Placeholders();
    const input = { TableName: this.name, Item: toWire(item), ConditionExpression: when(p), ...p.attributes };
    return conditionally(this.client.send(new PutItemCommand(input)));
  }

  /** False as for `putIf`. */
  update(key: Key, build: (p: Placeholders) => Update): Promise<boolean> {
    const p = new Placeholders();
    const { when, ...actions } = build(p);
    const UpdateExpression = Object.entries(actions)
      .flatMap(([verb, clauses]) => (clauses?.length ? `${verb.toUpperCase()} ${clauses.join(', ')}` : []))
      .join(' ');
    const ConditionExpression = when.join(' AND ');
    const input = { TableName: this.name, Key: keyToWire(key), ConditionExpression, UpdateExpression, ...p.attributes };
    return conditionally(this.client.send(new UpdateItemCommand(input)));
  }

  private async writeAll(requests: readonly WriteRequest[]): Promise<void> {
    const write = async (batch: WriteRequest[]): Promise<WriteRequest[] | undefined> => {
      const command = new BatchWriteItemCommand({ RequestItems: { [this.name]: batch } });
      return (await this.client.send(command)).UnprocessedItems?.[this.name];
    };
    for (const batch of inBatches(requests, BATCH.writes)) await untilDone(batch, write);
  }
}
