import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { type Item, number, text } from './dynamo-table.ts';

/** Short stand-ins for the names and values in one request's expressions, which may hold 4 KB each. */
export class Placeholders {
  private readonly names = new Map<string, string>();
  private readonly values: Item = {};
  private count = 0;

  name(name: string): string {
    const placeholder = this.names.get(name) ?? `#${this.names.size}`;
    this.names.set(name, placeholder);
    return placeholder;
  }

  value(value: string | number | AttributeValue): string {
    const placeholder = `:${this.count++}`;
    this.values[placeholder] =
      typeof value === 'string' ? text(value) : typeof value === 'number' ? number(value) : value;
    return placeholder;
  }

  /** Spread it into the request once its expressions are built. DynamoDB refuses an empty map. */
  get attributes(): { ExpressionAttributeNames?: Record<string, string>; ExpressionAttributeValues?: Item } {
    const names = Object.fromEntries([...this.names].map(([name, placeholder]) => [placeholder, name]));
    return {
      ExpressionAttributeNames: this.names.size > 0 ? names : undefined,
      ExpressionAttributeValues: this.count > 0 ? this.values : undefined,
    };
  }
}
