import { Market } from '../../route/market.ts';
import { parseRoute } from '../../route/parse.ts';
import type { Route, WillingnessPoint } from '../../route/schema.ts';
import { type ClientsFit, fitClients } from './clients.ts';
import { withEstimates } from './estimates.ts';
import { decisionsOf, type History } from './history.ts';
import { fitProfiles } from './profiles.ts';
import { clientsOf } from './repeats.ts';
import type { Finding } from './significance.ts';
import { fitWillingness } from './willingness.ts';

export interface FitOptions {
  /** Up to what multiple of the highest price seen a profile may promise more than the guess did. */
  readonly runOn?: number;
  /** False keeps `willingness`, `demandSpread`, `weekdays` and `hours` as the guess has them. */
  readonly fitsMarket?: boolean;
}

export interface Fit extends Omit<ClientsFit, 'estimates'> {
  readonly route: Route;
  /** The history with one question for each client. */
  readonly counted: History;
  /** Undefined if it wasn't looked for. */
  readonly willingness?: Finding<WillingnessPoint[]>;
}

/** The route that a history suggests, starting from a guess. The history's relations must be the guess's own. */
export function fitRoute(guess: Market, history: History, { runOn = 1.15, fitsMarket = true }: FitOptions = {}): Fit {
  const { salesOnly } = history;
  // Each sale took its seats, whoever made it.
  const observations = salesOnly ? history.observations : clientsOf(history);
  const counted = { ...history, observations };
  const decisions = salesOnly ? [] : decisionsOf(observations);
  const mayChange = fitsMarket && !salesOnly && guess.route.pricing?.method !== 'poisson';
  const willingness = mayChange ? fitWillingness(guess, decisions) : undefined;
  const route = willingness ? withEstimates(guess.route, { willingness: willingness.value }) : guess.route;
  const profiles = fitProfiles(new Market(route), decisions, runOn);
  const { estimates, ...findings } = fitClients(guess, counted, fitsMarket);
  return { route: parseRoute(withEstimates(route, { ...estimates, profiles })), counted, willingness, ...findings };
}
