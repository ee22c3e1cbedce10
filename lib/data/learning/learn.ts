// Every refit starts afresh from the operator's own numbers and the whole history. Were it to start from last
// night's result, the quotes that are in that result already would count again.
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { fitRoute } from '../fit/fit.ts';
import { type History, isDecision, withoutRepeats } from '../fit/history.ts';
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
  readonly decisions: number;
}

/** The route after one more refit, or undefined while there is too little that is new. */
export function learn({ guess, current, history, learnedThrough }: Lesson): Learned | undefined {
  const decisions = withoutRepeats(history.observations).filter(isDecision);
  const fresh = decisions.filter(({ quotedAt }) => quotedAt > learnedThrough);
  if (decisions.length < LEARNING_LIMITS.firstDecisions || fresh.length < LEARNING_LIMITS.newDecisions)
    return undefined;
  // The step keeps prices from leaping, so the fit needs no cut-off. A step toward a curve that is cut off would
  // only steepen the profile, and so lower a price that everybody pays.
  const target = fitRoute(guess, history, Number.POSITIVE_INFINITY).route;
  return {
    route: stepToward(new Market(current), new Market(target)),
    learnedThrough: fresh.reduce((newest, { quotedAt }) => Math.max(newest, quotedAt), learnedThrough),
    decisions: decisions.length,
  };
}
