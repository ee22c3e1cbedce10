import type { BestPrice } from '../pricing/best-price.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import type { Strategy } from './departure.ts';

/** The booking period is cut into so many parts, each with the same number of expected clients. */
export const PERIODS = 32;

/** Fares that are set in advance. Fixed fares are a table of one step. */
export interface FareTable {
  /** By step, then by relation. Undefined where the relation is not on sale at that step. */
  readonly fares: readonly (readonly (BestPrice | undefined)[])[];
  /** The step by period, then by the load of the trip's fullest leg. */
  readonly steps: readonly Uint8Array[];
  /** In so many last periods, a vehicle that is still empty sells at the last step only. */
  readonly lastCall: number;
}

/** Periods count down: 0 is the last before departure. */
export function periodAt({ demand }: Market, hoursBefore: number): number {
  const shareLeft = demand.total > 0 ? demand.clientsLeft(hoursBefore) / demand.total : 0;
  return Math.min(PERIODS - 1, Math.floor(PERIODS * shareLeft));
}

export function fareIn(
  { fares, steps, lastCall }: FareTable,
  relation: MarketRelation,
  period: number,
  loads: readonly number[],
): BestPrice | undefined {
  if (fares.length === 1) return fares[0][relation.index];
  let fullest = 0;
  for (let leg = relation.firstLeg; leg < relation.endLeg; leg++) if (loads[leg] > fullest) fullest = loads[leg];
  const stillEmpty = period < lastCall && fullest === 0 && loads.every((load) => load === 0);
  return fares[stillEmpty ? fares.length - 1 : steps[period][fullest]][relation.index];
}

/** Sells from a table made for `plan`. The clients may come from another route with the same stops. */
export function tableStrategy(plan: Market, table: FareTable): Strategy {
  return () => ({
    price({ relation, hoursBefore }, loads) {
      const planned = plan.relationOver(relation);
      return planned && fareIn(table, planned, periodAt(plan, hoursBefore), loads)?.price;
    },
  });
}
