import { session } from './session.ts';

const KEPT_MS = 30_000;

const answers = new Set<Map<string, unknown>>();

/** Call it after a change that a remembered answer may show. */
export function forgetAll(): void {
  for (const kept of answers) kept.clear();
}

session.events.addEventListener('change', forgetAll);

/** Shares an answer for a short while among all who ask for it, such as the rows of one line. A failure is not kept. */
export function remembered<Keys extends string[], Value>(
  load: (...keys: Keys) => Promise<Value>,
): (...keys: Keys) => Promise<Value> {
  const kept = new Map<string, Promise<Value>>();
  answers.add(kept);
  return (...keys) => {
    const key = keys.join(' ');
    const known = kept.get(key);
    if (known) return known;
    const answer = load(...keys);
    const forget = (): boolean => kept.get(key) === answer && kept.delete(key);
    kept.set(key, answer);
    answer.then(() => setTimeout(forget, KEPT_MS), forget);
    return answer;
  };
}
