import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { marshall } from '@aws-sdk/util-dynamodb';

/** Short stand-ins for the names and values in one request's expressions, which may hold 4 KB each. */
export class Placeholders {
  private readonly names = new Map<string, string>();
  private readonly values: Record<string, unknown> = {};
  private count = 0;

  name(name: string): string {
    const placeholder = this.names.get(name) ?? `#${this.names.size}`;
    this.names.set(name, placeholder);
    return placeholder;
  }

  value(value: unknown): string {
    const placeholder = `:${this.count++}`;
    this.values[placeholder] = value;
    return placeholder;
  }

  /** The clauses that give an item these attributes, and remove those that are undefined. */
  assign(attributes: Readonly<Record<string, unknown>>): { set: string[]; remove: string[] } {
    const all = Object.entries(attributes);
    return {
      set: all.flatMap(([name, value]) => (value === undefined ? [] : `${this.name(name)} = ${this.value(value)}`)),
      remove: all.flatMap(([name, value]) => (value === undefined ? this.name(name) : [])),
    };
  }

  /** Spread it into the request once its expressions are built. DynamoDB refuses an empty map. */
  get attributes(): {
    ExpressionAttributeNames?: Record<string, string>;
    ExpressionAttributeValues?: Record<string, AttributeValue>;
  } {
    const names = Object.fromEntries([...this.names].map(([name, placeholder]) => [placeholder, name]));
    return {
      ExpressionAttributeNames: this.names.size > 0 ? names : undefined,
      ExpressionAttributeValues: this.count > 0 ? marshall(this.values) : undefined,
    };
  }
}
