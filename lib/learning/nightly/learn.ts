// Every refit starts afresh from the operator's own numbers and the whole history. Were it to start from last
// night's result, the quotes that are in that result already would count again.
import { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { MARKET_FIELDS } from '../fit/estimates.ts';
import { fitRoute } from '../fit/fit.ts';
import type { History } from '../fit/history.ts';
import { clientsOf } from '../fit/repeats.ts';
import { LEARNING_LIMITS } from './limits.ts';
import { stepToward } from './step.ts';

export interface Progress {
  /** The time of the newest quote that a refit has learned from. */
  readonly learnedThrough: number;
  /** The clients after that for whom the next refit waits. */
  readonly awaited: number;
}

export interface Lesson extends Progress {
  /** The operator's estimates. The history's relations are its own. */
  readonly guess: Market;
  /** The route as it stands: the guess, after the refits so far. */
  readonly current: Route;
  readonly history: History;
}

export interface Learned extends Progress {
  readonly route: Route;
  readonly clients: number;
}

/** The route after one more refit, or undefined while there is too little that is new. */
export function learn({ guess, current, history, learnedThrough, awaited }: Lesson): Learned | undefined {
  // Refusals count: a guess so low that it offers nothing must still learn that clients are asking.
  const judged = clientsOf(history).filter(({ accepted }) => accepted !== undefined);
  const fresh = [...judged.filter(({ quotedAt }) => quotedAt > learnedThrough)];
  if (judged.length < LEARNING_LIMITS.firstClients || fresh.length < awaited) return undefined;

  const fitsMarket = MARKET_FIELDS.some((field) => guess.route[field] !== undefined);
  // The step keeps prices from leaping, so the fit needs no cut-off. A step toward a curve that is cut off would
  // only steepen the profile, and so lower a price that everybody pays.
  const fitted = fitRoute(guess, history, { runOn: Number.POSITIVE_INFINITY, fitsMarket }).route;
  // A route that lost all four fields would stop learning them, once the operator made it the new guess.
  const target = fitsMarket ? { ...fitted, demandSpread: fitted.demandSpread ?? 0 } : fitted;
  const { route, hasArrived } = stepToward(new Market(current), new Market(target));
  return {
    route,
    learnedThrough: fresh.reduce((newest, { quotedAt }) => Math.max(newest, quotedAt), learnedThrough),
    awaited: Math.max(LEARNING_LIMITS.newClients, hasArrived ? Math.ceil(LEARNING_LIMITS.newShare * judged.length) : 0),
    clients: judged.length,
  };
}
