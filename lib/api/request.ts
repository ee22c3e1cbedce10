import type { HonoRequest } from 'hono';
import { InputError, show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import { decodeUnicode } from '../text/unicode.ts';

/** The body as JSON, whatever its Content-Type says: `curl -d` calls it a form. Undefined if there is none. */
export function readJson(bytes: Uint8Array, mostBytes: number): unknown {
  if (bytes.length > mostBytes) {
    throw new Refusal('too-large', `the body is larger than the limit of ${mostBytes / 2 ** 20} MB`);
  }
  if (bytes.length === 0) return undefined;
  try {
    return JSON.parse(decodeUnicode(bytes));
  } catch (cause) {
    const fault = cause instanceof SyntaxError ? `is not valid JSON: ${cause.message}` : (cause as Error).message;
    throw new InputError(`the body ${fault}`, { cause });
  }
}

export function readQuery(request: HonoRequest): Record<string, string> {
  const query = new Map<string, string>();
  for (const [name, value] of new URL(request.url).searchParams) {
    if (query.has(name)) throw new InputError([{ path: name, message: `${show(name)} is given more than once` }]);
    query.set(name, value);
  }
  return Object.fromEntries(query);
}
