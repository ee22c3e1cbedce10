// The ids that an operator gives to routes and departures.
import { InputError } from '../common/input-error.ts';
import { ApiError, call } from './api.ts';

export const ID_HINT = 'Up to 64 letters, digits, dots, dashes and underscores.';

/** The service judges ids too, but an empty one or ".." would send the request somewhere else. */
export function parseId(text: string): string {
  if (!/^[A-Za-z0-9]/.test(text)) throw new InputError('Enter an id that starts with a letter or digit.');
  return text;
}

/** Creates a resource, and never replaces one. A fault in its id is reported for the field `id`. */
export async function putNew<Answer>(resource: string, body: unknown, taken: string): Promise<Answer> {
  try {
    return await call('PUT', resource, { body, headers: { 'if-none-match': '*' } });
  } catch (cause) {
    if (!(cause instanceof ApiError)) throw cause;
    if (cause.code === 'precondition-failed') throw new InputError([{ path: 'id', message: taken }], { cause });
    const idIssues = cause.issues.filter(({ path, message }) => path === 'id' && !message.startsWith('unknown field'));
    throw idIssues.length > 0 ? new InputError(idIssues, { cause }) : cause;
  }
}
