// A fare table has too many cells to tune one by one. A design is the few numbers from which they all follow: every
// fare is its relation's best price at some value of a seat, so it keeps to the price step and the limits.
import type { PriceSearch } from '../pricing/best-price.ts';
import type { Market } from '../route/market.ts';
import { type FareTable, PERIODS } from './fare-table.ts';

export const MOST_STEPS = 5;

/** A step values a seat at `factor` times the usual, plus `perLeg` for each leg of the trip, plus `perSeat`. */
export interface Step {
  readonly factor: number;
  readonly perLeg: number;
  readonly perSeat: number;
}

/**
 * Which step is on sale. The pressure on a trip is  pace · ln(share of clients to come) − ln(share of seats free):
 * with a pace of 1 it is 0 while the vehicle fills evenly. The middle step is at `centre`, the others `width` apart.
 */
export interface StepCurve {
  readonly pace: number;
  readonly centre: number;
  readonly width: number;
}

export interface FareDesign {
  /** For each relation, what a seat on it is usually worth to other clients. */
  readonly seatValues: readonly number[];
  readonly steps: readonly Step[];
  readonly curve: StepCurve;
  /** If set, the last step is kept for a vehicle that is still empty with this share of its clients to come. */
  readonly lastCall?: number;
}

function stepsByLoad({ steps, curve, lastCall }: FareDesign, seats: number, period: number): Uint8Array {
  const highest = steps.length - (lastCall === undefined ? 1 : 2);
  const timePressure = curve.pace * Math.log((period + 0.5) / PERIODS);
  const byLoad = new Uint8Array(seats);
  for (let step = 1; step <= highest; step++) {
    const pressure = curve.centre + curve.width * (step - (highest + 1) / 2);
    const fromLoad = Math.ceil(seats * (1 - Math.exp(timePressure - pressure)));
    byLoad.fill(step, Math.max(0, fromLoad));
  }
  return byLoad;
}

/** `searches` holds one price search for each of the plan's relations. */
export function tableOf(design: FareDesign, plan: Market, searches: readonly PriceSearch[]): FareTable {
  const values = plan.relations.map(() => Number.NEGATIVE_INFINITY);
  return {
    fares: design.steps.map(({ factor, perLeg, perSeat }) =>
      plan.relations.map(({ index, costPerSeat, firstLeg, endLeg }) => {
        const value = factor * design.seatValues[index] + perLeg * (endLeg - firstLeg) + perSeat;
        // No step is cheaper than the one before it.
        values[index] = Math.max(values[index], value);
        return searches[index].best(costPerSeat + values[index]);
      }),
    ),
    steps: Array.from({ length: PERIODS }, (_, period) => stepsByLoad(design, plan.seats, period)),
    lastCall: Math.round(PERIODS * (design.lastCall ?? 0)),
  };
}
