import { PROBLEM_TYPE, PROBLEMS, type Problem, type ProblemCode } from '../lib/api/problem.ts';

/** API Gateway gives up on a request after this long. */
export const GATEWAY_TIMEOUT_SECONDS = 29;

const problem = (code: ProblemCode, detail: string): Problem => ({ ...PROBLEMS[code], code, detail });

/** What the gateway answers by itself, when a request never reaches the API function or gets no answer from it. */
export const GATEWAY_PROBLEMS = {
  invalid: { ...problem('invalid-request', 'the gateway could not read the request'), errors: [] },
  forbidden: problem('forbidden', 'the gateway refused the request'),
  notFound: problem('not-found', 'there is nothing at this URL'),
  tooLarge: problem('too-large', 'the body is larger than any request may be'),
  throttled: { status: 429, title: 'Too many requests', code: 'throttled', detail: 'wait, and send the request again' },
  unavailable: problem('unavailable', 'the request got no answer, and may or may not have taken effect; send it again'),
} satisfies Record<string, Problem>;

export function problemHeaders({ status }: Problem): Record<string, string> {
  const worthRepeating = status === 429 || status === 503;
  return { 'Content-Type': PROBLEM_TYPE, ...(worthRepeating && { 'Retry-After': '1' }) };
}
