// The one place where an error becomes an answer: RFC 9457 problem JSON.
import { z } from 'zod';
import { InputError } from '../common/input-error.ts';
import { Refusal, type RefusalCode } from '../common/refusal.ts';

export type ProblemCode = RefusalCode | 'invalid-request';

export const PROBLEM_TYPE = 'application/problem+json';

export const PROBLEMS: Readonly<Record<ProblemCode, { status: number; title: string }>> = {
  'invalid-request': { status: 400, title: 'Invalid request' },
  'invalid-quote': { status: 400, title: 'Invalid quote' },
  unauthorized: { status: 401, title: 'Unauthorized' },
  forbidden: { status: 403, title: 'Forbidden' },
  'not-found': { status: 404, title: 'Not found' },
  'method-not-allowed': { status: 405, title: 'Method not allowed' },
  'sold-out': { status: 409, title: 'Sold out' },
  closed: { status: 409, title: 'Closed' },
  departed: { status: 409, title: 'Departed' },
  'departure-changed': { status: 409, title: 'Departure changed' },
  'quote-used': { status: 409, title: 'Quote used' },
  'hold-expired': { status: 409, title: 'Hold expired' },
  'booking-cancelled': { status: 409, title: 'Booking cancelled' },
  'price-changed': { status: 409, title: 'Price changed' },
  'booking-limit': { status: 409, title: 'Booking limit reached' },
  'seats-in-use': { status: 409, title: 'Seats in use' },
  'route-in-use': { status: 409, title: 'Route in use' },
  'quote-expired': { status: 410, title: 'Quote expired' },
  'precondition-failed': { status: 412, title: 'Precondition failed' },
  'too-large': { status: 413, title: 'Too large' },
  'route-not-ready': { status: 503, title: 'Route not ready' },
  unavailable: { status: 503, title: 'Unavailable' },
};

const HEADERS: Readonly<Record<number, Record<string, string>>> = {
  401: { 'WWW-Authenticate': 'Bearer' },
  503: { 'Retry-After': '2' },
};

export const problemSchema = z
  .object({
    status: z.int(),
    title: z.string(),
    detail: z.string().describe('For people. It may change.'),
    code: z.string().describe('For programs. It is stable.'),
    quote: z.int().optional().describe('Of a request with several quotes: the index of the one at fault.'),
    errors: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
  })
  .meta({ id: 'Problem' });

export type Problem = z.infer<typeof problemSchema>;

/** Whether the error is a rule's answer to the caller. Any other is a fault, and only the log tells of it. */
export function isForCaller(error: unknown): error is InputError | Refusal {
  return error instanceof InputError || error instanceof Refusal;
}

export function problemOf(error: unknown): Problem {
  if (!isForCaller(error)) {
    const detail = 'the request could not be completed, and may or may not have taken effect; send it again';
    return { ...PROBLEMS.unavailable, code: 'unavailable', detail };
  }
  if (error instanceof Refusal)
    return { ...PROBLEMS[error.code], code: error.code, detail: error.message, quote: error.quote };
  return { ...PROBLEMS['invalid-request'], code: 'invalid-request', detail: error.message, errors: [...error.issues] };
}

export function problemResponse(problem: Problem): Response {
  const { status } = problem;
  return new Response(JSON.stringify(problem), {
    status,
    headers: { 'Content-Type': PROBLEM_TYPE, ...HEADERS[status] },
  });
}
