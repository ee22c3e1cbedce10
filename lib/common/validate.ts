import type { z } from 'zod';
import { formatPath, InputError, type Issue, show } from './input-error.ts';

const KINDS: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'an object',
  record: 'an object',
  string: 'text',
};

const count = (value: number | bigint): string => value.toLocaleString('en');

function describeBound(issue: z.core.$ZodRawIssue, relation: string, bound: number | bigint): string {
  const { input } = issue;
  if (Array.isArray(input)) return `has ${count(input.length)} entries; it must have ${relation} ${count(bound)}`;
  if (typeof input === 'string')
    return `has ${count(input.length)} characters; it must have ${relation} ${count(bound)}`;
  return `is ${show(input)}; it must be ${relation} ${count(bound)}`;
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type': {
      const kind = KINDS[issue.expected] ?? issue.expected;
      return `is ${issue.input === undefined ? 'missing' : show(issue.input)}; it must be ${kind}`;
    }
    case 'too_big':
      return describeBound(issue, issue.inclusive === false ? 'less than' : 'at most', issue.maximum);
    case 'too_small':
      return describeBound(issue, issue.inclusive === false ? 'more than' : 'at least', issue.minimum);
    case 'invalid_value':
      return `is ${show(issue.input)}; it must be ${issue.values.map(show).join(' or ')}`;
    default:
      return undefined;
  }
}

function toIssues(issue: z.core.$ZodIssue): Issue[] {
  if (issue.code !== 'unrecognized_keys') return [{ path: formatPath(issue.path), message: issue.message }];
  return issue.keys.slice(0, 100).map((key) => ({
    path: formatPath([...issue.path, key]),
    message: `unknown field ${show(key)}; check its spelling or remove it`,
  }));
}

/** The value as the schema reads it, or an InputError that says what is wrong in each place. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  documentBytes = 0,
): z.output<Schema> {
  // Listing every fault of a large document could take many seconds, so it is refused at its first.
  const abortEarly = documentBytes > 100_000;
  const context: z.core.ParseContextInternal<z.core.$ZodIssue> = { error: describe, abortEarly };
  const result = schema.safeParse(value, context);
  if (!result.success) throw new InputError(result.error.issues.flatMap(toIssues));
  return result.data;
}
