import type { Market, MarketRelation } from '../../route/market.ts';
import { expectedFactor } from '../clients.ts';
import type { Strategy } from '../departure.ts';
import { Stretches } from '../stretches.ts';

/** By step, then by relation. Undefined where the relation is not on sale at that step. */
export type Ladder = readonly (readonly (number | undefined)[])[];

/** Fares that are set in advance. Fixed fares are a table of one window with one step. */
export interface FareTable {
  /** The advance-purchase windows, the last first. */
  readonly windows: readonly { readonly untilHours: number; readonly fares: Ladder }[];
  /**
   * For each stretch, its window's fares and how the step is chosen: `pressure`, plus that of the trip's fullest leg and
   * that of the calendar, rounded down. At the `lastCall`, a vehicle that is still empty sells at the last step only.
   */
  readonly stretches: readonly { readonly fares: Ladder; readonly pressure: number; readonly lastCall: boolean }[];
  readonly pressureByLoad: Float64Array;
  /** Times the logarithm of the demand factor that is expected of the departure. */
  readonly calendarPressure: number;
  /** The highest that pressure leads to. */
  readonly topStep: number;
}

export function fareIn(
  table: FareTable,
  relation: MarketRelation,
  stretch: number,
  loads: readonly number[],
  logFactor: number,
): number | undefined {
  const { fares, pressure, lastCall } = table.stretches[stretch];
  if (fares.length === 1) return fares[0][relation.index];
  let fullest = 0;
  for (let leg = relation.firstLeg; leg < relation.endLeg; leg++) if (loads[leg] > fullest) fullest = loads[leg];
  if (lastCall && fullest === 0 && loads.every((load) => load === 0)) return fares[fares.length - 1][relation.index];
  const step = Math.floor(pressure + table.pressureByLoad[fullest] + table.calendarPressure * logFactor);
  return fares[Math.max(0, Math.min(table.topStep, step))][relation.index];
}

/** Sells from a table made for `plan`. The clients may come from another route with the same stops. */
export function tableStrategy(plan: Market, table: FareTable): Strategy {
  const stretches = new Stretches(plan);
  return (departsAt) => {
    const logFactor = Math.log(expectedFactor(plan, departsAt));
    return {
      price({ relation, hoursBefore }, loads) {
        const planned = plan.relationOver(relation);
        return planned && fareIn(table, planned, stretches.at(hoursBefore), loads, logFactor);
      },
    };
  };
}
