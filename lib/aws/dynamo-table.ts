import { setTimeout as sleep } from 'node:timers/promises';
import {
  type AttributeValue,
  BatchWriteItemCommand,
  ConditionalCheckFailedException,
  type DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  paginateQuery,
  type QueryCommandInput,
} from '@aws-sdk/client-dynamodb';

export type Item = Record<string, AttributeValue>;

const BATCH_ITEMS = 25;
const BATCH_TRIES = 5;

export const text = (S: string): AttributeValue => ({ S });
export const number = (value: number): AttributeValue => ({ N: String(value) });

/** Refuses an item that a later version of Fareline wrote, which this one might misread and then damage. */
export function checkFormat({ pk, format }: Item, known: number): void {
  if (Number(format.N) > known) throw new Error(`${pk.S} has format ${format.N}, which needs a newer Fareline`);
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

/** The service's table, with the reads and writes that its stores share. */
export class DynamoTable {
  constructor(
    readonly client: DynamoDBClient,
    readonly name: string,
  ) {}

  /** Strongly consistent. */
  async get(Key: Item): Promise<Item | undefined> {
    const { Item } = await this.client.send(new GetItemCommand({ TableName: this.name, Key, ConsistentRead: true }));
    return Item;
  }

  /** Follows DynamoDB's pages, so fewer than `limit` items means that there are no more. */
  async query(input: Omit<QueryCommandInput, 'TableName'>, limit?: number): Promise<Item[]> {
    const items: Item[] = [];
    const pages = paginateQuery({ client: this.client, pageSize: limit }, { TableName: this.name, ...input });
    for await (const { Items = [] } of pages) {
      if (items.push(...Items) >= (limit ?? Number.POSITIVE_INFINITY)) break;
    }
    return items.slice(0, limit);
  }

  /** Writes every item, or throws. */
  async put(items: readonly Item[], abortSignal?: AbortSignal): Promise<void> {
    if (items.length === 1) {
      await this.client.send(new PutItemCommand({ TableName: this.name, Item: items[0] }), { abortSignal });
      return;
    }
    for (let first = 0; first < items.length; first += BATCH_ITEMS) {
      await this.putBatch(items.slice(first, first + BATCH_ITEMS), abortSignal);
    }
  }

  /** A throttled batch succeeds in part, and hands back the rest. */
  private async putBatch(items: readonly Item[], abortSignal?: AbortSignal, tries = 1): Promise<void> {
    const RequestItems = { [this.name]: items.map((Item) => ({ PutRequest: { Item } })) };
    const { UnprocessedItems } = await this.client.send(new BatchWriteItemCommand({ RequestItems }), { abortSignal });
    const left =
      UnprocessedItems?.[this.name]?.flatMap(({ PutRequest }) => (PutRequest?.Item ? [PutRequest.Item] : [])) ?? [];
    if (left.length === 0) return;
    if (tries === BATCH_TRIES) throw new Error(`DynamoDB left ${left.length} items of a batch unwritten`);
    await sleep(Math.random() * 25 * 2 ** tries);
    await this.putBatch(left, abortSignal, tries + 1);
  }
}
