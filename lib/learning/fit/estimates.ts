// The parts of a route that a history can show.
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { Market } from '../../route/market.ts';
import type { AcceptancePoint, Route } from '../../route/schema.ts';
import { significant } from './demand-curve.ts';
import { withSlotValues } from './slots.ts';

/** Those of a market that changes. */
export const MARKET_FIELDS = ['willingness', 'demandSpread', 'weekdays', 'hours'] as const;

/** What is left out stays as it is, and a field of the market that is given as undefined is removed. */
export interface Estimates extends Partial<Pick<Route, 'demand' | (typeof MARKET_FIELDS)[number]>> {
  /** By slot. */
  readonly profiles?: readonly AcceptancePoint[][];
  /** By slot. The relations' own add up to 1. */
  readonly popularity?: readonly number[];
  /** By number of seats from 0, adding up to 1. */
  readonly parties?: readonly number[];
}

export function partyShares({ parties }: Market): number[] {
  const shares = new Array<number>(ROUTE_LIMITS.partySize + 1).fill(0);
  for (const { seats, share } of parties) shares[seats] = share;
  return shares;
}

export function withEstimates(route: Route, { profiles, popularity, parties, ...fields }: Estimates): Route {
  let { relations } = route;
  if (profiles) relations = withSlotValues(relations, 'acceptance', profiles);
  if (popularity) {
    const weights = popularity.map((share) => significant(Math.min(100 * share, 1e15)));
    relations = withSlotValues(relations, 'popularity', weights);
  }
  const sizes = parties?.flatMap((share, seats) => (share > 0 ? [[seats, significant(share)]] : []));
  const changed = { ...route, ...fields, relations, ...(sizes && { partySizes: Object.fromEntries(sizes) }) };
  for (const field of MARKET_FIELDS) if (changed[field] === undefined) delete changed[field];
  return changed;
}

/** The lead times of two curves' points together, longest first, and no more than a curve may have. */
export function mergedHours(hours: readonly number[]): number[] {
  const all = [...new Set(hours)].sort((a, b) => b - a);
  const every = Math.ceil(all.length / ROUTE_LIMITS.points);
  return all.filter((_, i) => i % every === 0);
}
