import { InputError } from '../common/input-error.ts';
import { validate } from '../common/validate.ts';
import { ROUTE_LIMITS } from './limits.ts';
import { brokenRules } from './rules.ts';
import { type Route, routeSchema } from './schema.ts';

function documentBytes(value: object): number {
  try {
    return new TextEncoder().encode(JSON.stringify(value)).length;
  } catch (cause) {
    throw new InputError('a route must be plain JSON, and not nested without end', { cause });
  }
}

/** A checked copy of a plain JSON value, or an InputError that names each field at fault. */
export function parseRoute(value: unknown): Route {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new InputError('a route must be a JSON object');
  }
  const bytes = documentBytes(value);
  if (bytes > ROUTE_LIMITS.documentBytes) {
    throw new InputError(`the route is larger than the limit of ${ROUTE_LIMITS.documentBytes / 2 ** 20} MB`);
  }
  const route = validate(routeSchema, value, bytes);
  const issues = brokenRules(route);
  if (issues.length > 0) throw new InputError(issues);
  return route;
}
