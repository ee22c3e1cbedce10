// A fare table has too many cells to tune one by one. A design is the few numbers from which they all follow: every
// fare is its relation's best price at some value of a seat, so it keeps to the price step and the limits.
import type { Market } from '../../route/market.ts';
import type { FareTable, Ladder } from './fare-table.ts';
import type { Window } from './windows.ts';

export const MOST_STEPS = 5;

/** A step values a seat at `factor` times the usual, plus `perLeg` for each leg of the trip, plus `perSeat`. */
export interface Step {
  readonly factor: number;
  readonly perLeg: number;
  readonly perSeat: number;
}

/**
 * Which step is on sale. The pressure on a trip is
 *
 *   pace · ln(share of clients to come) − ln(share of seats free) + calendar · ln(expected demand factor)
 *
 * With a pace of 1 it is 0 while the vehicle fills evenly. The middle step is at `centre`, the others `width` apart.
 */
export interface StepCurve {
  readonly pace: number;
  readonly calendar: number;
  readonly centre: number;
  readonly width: number;
}

/** In a window, a seat's value is multiplied by `factor`, and `pressure` is added to the curve's. */
export interface DesignWindow extends Window {
  readonly factor: number;
  readonly pressure: number;
}

export interface FareDesign {
  /** For each relation, what a seat on it is usually worth to other clients. */
  readonly seatValues: readonly number[];
  readonly windows: readonly DesignWindow[];
  readonly steps: readonly Step[];
  readonly curve: StepCurve;
  /** If set, the last step is kept for a vehicle that is still empty with this share of its clients to come. */
  readonly lastCall?: number;
}

function ladderOf({ steps, seatValues }: FareDesign, plan: Market, window: DesignWindow): Ladder {
  const values = plan.relations.map(() => Number.NEGATIVE_INFINITY);
  return steps.map(({ factor, perLeg, perSeat }) =>
    plan.relations.map(({ index, costPerSeat, firstLeg, endLeg }) => {
      const value = window.factor * (factor * seatValues[index] + perLeg * (endLeg - firstLeg)) + perSeat;
      // No step is cheaper than the one before it.
      values[index] = Math.max(values[index], value);
      return window.searches[index].best(costPerSeat + values[index])?.price;
    }),
  );
}

export function tableOf(design: FareDesign, plan: Market): FareTable {
  const { pace, calendar, centre, width } = design.curve;
  const topStep = design.steps.length - (design.lastCall === undefined ? 1 : 2);
  const ladders = design.windows.map((window) => ladderOf(design, plan, window));
  return {
    windows: design.windows.map(({ stretches }, i) => ({ untilHours: stretches[0].untilHours, fares: ladders[i] })),
    stretches: design.windows.flatMap(({ stretches, pressure }, i) =>
      stretches.map(({ share, shareLater }) => ({
        fares: ladders[i],
        pressure: (pace * Math.log(shareLater + share / 2) + pressure - centre) / width + (topStep + 1) / 2,
        lastCall: shareLater + share / 2 <= (design.lastCall ?? 0),
      })),
    ),
    pressureByLoad: new Float64Array(plan.seats).map((_, load) => -Math.log(1 - load / plan.seats) / width),
    calendarPressure: calendar / width,
    topStep,
  };
}
