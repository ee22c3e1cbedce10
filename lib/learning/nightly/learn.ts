// Every refit starts afresh from the operator's own numbers and the whole history. Were it to start from last
// night's result, the quotes that are in that result already would count again.
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { fitRoute } from '../fit/fit.ts';
import { type History, withoutRepeats } from '../fit/history.ts';
import { LEARNING_LIMITS } from './limits.ts';
import { stepToward } from './step.ts';

export interface Lesson {
  /** The operator's estimates. The history's relations are its own. */
  readonly guess: Market;
  /** The route as it stands: the guess, after the refits so far. */
  readonly current: Route;
  readonly history: History;
  /** The time of the newest quote that a refit has learned from. */
  readonly learnedThrough: number;
}

export interface Learned {
  readonly route: Route;
  readonly learnedThrough: number;
  readonly questions: number;
}

/** The route after one more refit, or undefined while there is too little that is new. */
export function learn({ guess, current, history, learnedThrough }: Lesson): Learned | undefined {
  // Refusals count: a guess so low that it offers nothing must still learn that clients are asking.
  const judged = withoutRepeats(history.observations).filter(({ accepted }) => accepted !== undefined);
  const fresh = judged.filter(({ quotedAt }) => quotedAt > learnedThrough);
  if (judged.length < LEARNING_LIMITS.firstQuestions || fresh.length < LEARNING_LIMITS.newQuestions) return undefined;
  // The step keeps prices from leaping, so the fit needs no cut-off. A step toward a curve that is cut off would
  // only steepen the profile, and so lower a price that everybody pays.
  const target = fitRoute(guess, history, Number.POSITIVE_INFINITY).route;
  return {
    route: stepToward(new Market(current), new Market(target)),
    learnedThrough: fresh.reduce((newest, { quotedAt }) => Math.max(newest, quotedAt), learnedThrough),
    questions: judged.length,
  };
}
