// The ids that an operator gives to routes and departures.
import { InputError } from '../common/input-error.ts';
import { slug } from '../gtfs/ids.ts';
import { ApiError, call } from './api.ts';

export const ID_HINT = 'Up to 64 letters, digits, dots, dashes and underscores.';

/** The service judges ids too, but an empty one or ".." would send the request somewhere else. */
export function parseId(text: string): string {
  if (!/^[A-Za-z0-9]/.test(text)) throw new InputError('Enter an id that starts with a letter or digit.');
  return text;
}

/** Creates a resource, and never replaces one. That its id is taken is reported at `field`. */
export async function putNew<Answer>(resource: string, body: unknown, taken: string, field = 'id'): Promise<Answer> {
  try {
    return await call('PUT', resource, { body, headers: { 'if-none-match': '*' } });
  } catch (cause) {
    if (!(cause instanceof ApiError)) throw cause;
    if (cause.code === 'precondition-failed') throw new InputError([{ path: field, message: taken }], { cause });
    const idIssues = cause.issues.filter(({ path, message }) => path === 'id' && !message.startsWith('unknown field'));
    throw idIssues.length > 0 ? new InputError(idIssues, { cause }) : cause;
  }
}

export const randomId = (prefix: string): string => `${prefix}-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;

/** FNV-1a, in a few characters. The same text gives the same id again, so a request that was cut off can be repeated. */
export const digestOf = (text: string): string =>
  (
    [...text].reduce((hash, letter) => Math.imul(hash ^ Number(letter.codePointAt(0)), 0x1000193), 0x811c9dc5) >>> 8
  ).toString(36);

/** An id for what the operator only names. A name in another script would leave a stray digit or two. */
export const idFrom = (name: string): string =>
  /^[\p{Script=Latin}\P{L}]+$/u.test(name) && slug(name, 40) ? slug(name.replace(/ł/gi, 'l'), 40) : digestOf(name);
