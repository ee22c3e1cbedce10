import type { Market } from '../../route/market.ts';
import { parseRoute } from '../../route/parse.ts';
import type { AcceptancePoint, DemandPoint, Route } from '../../route/schema.ts';
import { type Contrast, findContrasts } from './assumptions.ts';
import { fitClients } from './clients.ts';
import { significant } from './demand-curve.ts';
import { type History, isDecision, withoutRepeats } from './history.ts';
import { fitProfiles } from './profiles.ts';

/** Up to what multiple of the highest price seen a profile may promise more than the guess did. */
const RUN_ON = 1.15;

export interface Fit {
  readonly route: Route;
  /** The history without shoppers' repeats. */
  readonly counted: History;
  /** The share of the booking period that the history shows; undefined if it is too short to show demand. */
  readonly demandCoverage: number | undefined;
  readonly contrasts: readonly Contrast[];
}

/** The parts of a route that a history can show. What is left out stays as it is. */
export interface Estimates {
  /** By relation. */
  readonly profiles: readonly AcceptancePoint[][];
  /** By relation, adding up to 1. */
  readonly popularity: readonly number[];
  /** By number of seats from 0, adding up to 1. */
  readonly parties?: readonly number[];
  readonly demand?: DemandPoint[];
}

export function withEstimates(route: Route, { profiles, popularity, parties, demand }: Estimates): Route {
  const sizes = parties?.flatMap((share, seats) => (share > 0 ? [[seats, significant(share)]] : []));
  return parseRoute({
    ...route,
    relations: route.relations.map((relation, r) => ({
      ...relation,
      popularity: significant(100 * popularity[r]),
      acceptance: profiles[r],
    })),
    ...(sizes && { partySizes: Object.fromEntries(sizes) }),
    demand: demand ?? route.demand,
  });
}

/** The route that a history suggests, starting from a guess. The history's relations must be the guess's own. */
export function fitRoute(guess: Market, history: History, runOn = RUN_ON): Fit {
  const counted = history.salesOnly ? history : { ...history, observations: withoutRepeats(history.observations) };
  const decisions = history.salesOnly ? [] : counted.observations.filter(isDecision);
  const profiles = fitProfiles(guess, decisions, runOn);
  const { popularity, parties, demand } = fitClients(guess, counted);
  return {
    route: withEstimates(guess.route, {
      profiles,
      popularity,
      parties: history.seatsKnown ? parties : undefined,
      demand: demand?.points,
    }),
    counted,
    demandCoverage: demand?.coverage,
    contrasts: findContrasts(decisions, profiles),
  };
}
