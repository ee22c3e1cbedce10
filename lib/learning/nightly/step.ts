// One night's move from the route on sale toward the fitted one. A day of odd traffic can then do little harm, and
// the operator has time to see a trend.
import { Market } from '../../route/market.ts';
import { parseRoute } from '../../route/parse.ts';
import type { DemandPoint, Route } from '../../route/schema.ts';
import { CALENDAR_FIELDS, factorField, factorsOf } from '../fit/calendar.ts';
import { tidyDemand } from '../fit/demand-curve.ts';
import { type Estimates, mergedHours, partyShares, withEstimates } from '../fit/estimates.ts';
import { blendProfiles, profileDistance, tidyProfile } from '../fit/profile-shape.ts';
import { slotValues } from '../fit/slots.ts';
import { tidyWillingness } from '../fit/willingness.ts';
import { LEARNING_LIMITS } from './limits.ts';

/** Lead times at which the two routes' demand is compared, as shares of the longer booking period. */
const CHECKPOINTS = [1, 1 / 4, 1 / 16];
const SEARCH_STEPS = 24;

interface Move {
  readonly estimates: Estimates;
  /** Whether it went all the way. */
  readonly isWhole: boolean;
}

const between = (a: number, b: number, way: number): number => a + (b - a) * way;
const distance = (a: number, b: number): number => Math.abs(Math.log(a / b));

/** A client's price is a profile's times willingness, so they share one bound. Willingness may take half of it. */
function moveFares(current: Market, target: Market): Move {
  const bound = Math.log(LEARNING_LIMITS.fareStep);
  const hours = [current, target].flatMap(({ route }) => route.willingness ?? []).map((point) => point.hoursBefore);
  const gap = Math.max(0, ...hours.map((lead) => distance(current.willingness(lead), target.willingness(lead))));
  const way = Math.min(1, bound / 2 / gap);
  const blend = (lead: number): number => current.willingness(lead) ** (1 - way) * target.willingness(lead) ** way;

  const [from, to] = [current, target].map(({ route }) => slotValues(route.relations, 'acceptance'));
  const ways = to.map((profile, slot) => (bound - way * gap) / profileDistance(from[slot], profile));
  const profiles = to.map((profile, slot) =>
    ways[slot] >= 1 ? profile : tidyProfile(blendProfiles(from[slot], profile, ways[slot]), current.scale, to.length),
  );
  return {
    estimates: { profiles, willingness: way === 1 ? target.route.willingness : tidyWillingness(hours, blend) },
    isWhole: way === 1 && ways.every((share) => share >= 1),
  };
}

function blendDemand(current: Market, target: Market, way: number): DemandPoint[] {
  // Each curve drops to 0 beyond its first point, which takes a point of its own in the blend.
  const drop = Math.min(current.demand.horizonHours, target.demand.horizonHours) + 0.01;
  const horizon = Math.max(current.demand.horizonHours, target.demand.horizonHours);
  const own = [current, target].flatMap(({ route }) => route.demand.map(({ hoursBefore }) => hoursBefore));
  return tidyDemand(
    mergedHours([...own, Math.min(Number(drop.toFixed(2)), horizon)]).map((hoursBefore) => ({
      hoursBefore,
      perHour: between(current.demand.perHour(hoursBefore), target.demand.perHour(hoursBefore), way),
    })),
  );
}

function blendClients(current: Market, target: Market, way: number): Estimates {
  const blend = (valuesOf: (market: Market) => readonly number[]): number[] => {
    const to = valuesOf(target);
    return valuesOf(current).map((value, i) => between(value, to[i], way));
  };
  const [weekdays, hours] = CALENDAR_FIELDS.map((field) => {
    const isKept = JSON.stringify(current.route[field]) === JSON.stringify(target.route[field]);
    return isKept
      ? target.route[field]
      : factorField(
          field,
          blend(({ route }) => factorsOf(route, field)),
        );
  });
  return {
    popularity: blend(({ route: { relations } }) => {
      const own = relations.reduce((sum, { popularity }) => sum + popularity, 0);
      return slotValues(relations, 'popularity').map((weight) => weight / own);
    }),
    parties: blend(partyShares),
    demand: way === 1 ? target.route.demand : blendDemand(current, target, way),
    weekdays,
    hours,
  };
}

/** For each checkpoint and leg, the seats that are still to be asked for, at a demand factor of 1. */
function seatsAsked(market: Market, horizon: number): number[] {
  const { demand, legs, periodEdges, seatsPerClient } = market;
  return CHECKPOINTS.flatMap((checkpoint) => {
    const seats = new Array<number>(legs).fill(0);
    const edges = [0, ...periodEdges.filter((edge) => edge < checkpoint * horizon), checkpoint * horizon];
    for (let i = 1; i < edges.length; i++) {
      const asked = seatsPerClient * (demand.clientsLeft(edges[i]) - demand.clientsLeft(edges[i - 1]));
      for (const { firstLeg, endLeg, share } of market.relationsAt(edges[i])) {
        for (let leg = firstLeg; leg < endLeg; leg++) seats[leg] += asked * share;
      }
    }
    return seats;
  });
}

/** Popularity, party sizes, demand and its factors go together: prices feel them as the seats asked for on each leg. */
function moveClients(current: Market, target: Market): Move {
  const horizon = Math.max(current.demand.horizonHours, target.demand.horizonHours);
  const before = seatsAsked(current, horizon);
  // Demand far below the vehicle's size moves no price, and a demand of 0 could never grow by a factor.
  const felt = (seats: number): number => Math.max(seats, current.seats / 2);
  const isSmall = (way: number): boolean => {
    const route = withEstimates(current.route, blendClients(current, target, way));
    const [weekdays, hours] = CALENDAR_FIELDS.map((field) =>
      factorsOf(route, field).map((factor, i) => factor / factorsOf(current.route, field)[i]),
    );
    const extremes = [Math.min, Math.max].map((extreme) => extreme(...weekdays) * extreme(...hours));
    return seatsAsked(new Market(route), horizon).every((seats, i) =>
      extremes.every(
        (factor) => distance(factor * felt(seats), felt(before[i])) <= Math.log(LEARNING_LIMITS.demandStep),
      ),
    );
  };
  let [small, large] = [isSmall(1) ? 1 : 0, 1];
  for (let i = 0; i < SEARCH_STEPS && small < 1; i++) {
    if (isSmall((small + large) / 2)) small = (small + large) / 2;
    else large = (small + large) / 2;
  }
  return { estimates: blendClients(current, target, small), isWhole: small === 1 };
}

function moveSpread({ route: current }: Market, { route: target }: Market): Move {
  const [from, to] = [current.demandSpread ?? 0, target.demandSpread ?? 0];
  const { spreadStep } = LEARNING_LIMITS;
  const isWhole = Math.abs(to - from) <= spreadStep;
  const demandSpread = isWhole ? target.demandSpread : Number((from + Math.sign(to - from) * spreadStep).toFixed(3));
  return { estimates: { demandSpread }, isWhole };
}

/** `current`, with its estimates moved toward those of `target`, which must list the same relations and periods. */
export function stepToward(current: Market, target: Market): { route: Route; hasArrived: boolean } {
  const moves = [moveFares, moveClients, moveSpread].map((move) => move(current, target));
  return {
    route: parseRoute(moves.reduce((route, { estimates }) => withEstimates(route, estimates), current.route)),
    hasArrived: moves.every(({ isWhole }) => isWhole),
  };
}
