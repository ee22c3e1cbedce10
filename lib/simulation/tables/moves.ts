// The ways in which the tuning may change a design.
import type { Market, MarketRelation } from '../../route/market.ts';
import type { DesignWindow, FareDesign, Step, StepCurve } from './fare-design.ts';

/** An amount of ±1 is about as far as a move could usefully go. */
export type Move = (design: FareDesign, amount: number) => FareDesign;

/** A relation that is asked for less often has too few clients to be tuned on its own. */
const OWN_SHARE = 0.02;

const legsOf = (relation: MarketRelation): number => relation.endLeg - relation.firstLeg;
const shareOf = (group: readonly MarketRelation[]): number => group.reduce((sum, { share }) => sum + share, 0);

function meanOver(group: readonly MarketRelation[], value: (relation: MarketRelation) => number): number {
  return group.reduce((sum, relation) => sum + relation.share * value(relation), 0) / shareOf(group);
}

function shift(group: readonly MarketRelation[], unit: number): Move {
  return (design, amount) => {
    const seatValues = [...design.seatValues];
    for (const { index } of group) seatValues[index] += amount * unit;
    return { ...design, seatValues };
  };
}

const scale: Move = (design, amount) => ({
  ...design,
  seatValues: design.seatValues.map((value) => value * 2 ** amount),
});

/**
 * Moves of all relations, of those on one leg, of one ticket type, and of one alone. `relations` have their shares of
 * the whole booking period, and `fares` sets the moves' size.
 */
export function seatValueMoves(plan: Market, relations: readonly MarketRelation[], fares: readonly number[]): Move[] {
  const byLeg = Array.from({ length: plan.legs }, (_, leg) =>
    relations.filter(({ firstLeg, endLeg }) => firstLeg <= leg && leg < endLeg),
  );
  const types = new Set(relations.map(({ type }) => type));
  const byType = [...types].map((type) => relations.filter((relation) => relation.type === type));
  const others = [...(types.size > 1 ? byType : []), relations, ...relations.map((relation) => [relation])];
  const fare = (relation: MarketRelation): number => fares[relation.index];
  const farePerLeg = (relation: MarketRelation): number => fare(relation) / legsOf(relation);
  return [
    scale,
    ...byLeg.filter((group) => shareOf(group) > 0).map((group) => shift(group, meanOver(group, farePerLeg))),
    ...others.filter((group) => shareOf(group) >= OWN_SHARE).map((group) => shift(group, meanOver(group, fare))),
  ];
}

function changeStep(index: number, change: (step: Step, amount: number) => Partial<Step>): Move {
  return (design, amount) => ({
    ...design,
    steps: design.steps.with(index, { ...design.steps[index], ...change(design.steps[index], amount) }),
  });
}

function changeCurve(change: (curve: StepCurve, amount: number) => Partial<StepCurve>): Move {
  return (design, amount) => ({ ...design, curve: { ...design.curve, ...change(design.curve, amount) } });
}

/** A single window has none, since they would only repeat other moves. */
function windowMoves({ windows }: FareDesign): Move[] {
  const change =
    (index: number, changed: (window: DesignWindow, amount: number, width: number) => Partial<DesignWindow>): Move =>
    (design, amount) => {
      const window = design.windows[index];
      return {
        ...design,
        windows: design.windows.with(index, { ...window, ...changed(window, amount, design.curve.width) }),
      };
    };
  if (windows.length === 1) return [];
  return windows.flatMap((_, i) => [
    change(i, ({ factor }, amount) => ({ factor: factor * 2 ** amount })),
    change(i, ({ pressure }, amount, width) => ({ pressure: pressure + 2 * amount * width })),
  ]);
}

/** Moves of the steps and windows of a design like `start`, and of the rule that chooses between them. */
export function stepMoves(
  plan: Market,
  relations: readonly MarketRelation[],
  fares: readonly number[],
  start: FareDesign,
): Move[] {
  const fare = meanOver(relations, ({ index }) => fares[index]);
  const farePerLeg = fare / meanOver(relations, legsOf);
  const moves = [
    changeCurve(({ centre, width }, amount) => ({ centre: centre + 2 * amount * width })),
    changeCurve(({ width }, amount) => ({ width: width * 4 ** amount })),
    changeCurve(({ pace }, amount) => ({ pace: pace * 2 ** amount })),
    ...(plan.route.weekdays || plan.route.hours
      ? [changeCurve(({ calendar }, amount) => ({ calendar: calendar + amount }))]
      : []),
    ...windowMoves(start),
    ...start.steps.flatMap((_, i) => [
      changeStep(i, ({ factor }, amount) => ({ factor: Math.max(0, factor + amount) })),
      changeStep(i, ({ perLeg }, amount) => ({ perLeg: perLeg + amount * farePerLeg })),
    ]),
  ];
  if (start.lastCall === undefined) return moves;
  return [
    (design, amount) => ({ ...design, lastCall: Math.min(1, Math.max(0, (design.lastCall ?? 0) + amount)) }),
    changeStep(start.steps.length - 1, ({ perSeat }, amount) => ({ perSeat: perSeat + 2 * amount * fare })),
    ...moves,
  ];
}
