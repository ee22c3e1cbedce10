// One night's move from the route on sale toward the fitted one. A day of odd traffic can then do little harm, and
// the operator has time to see a trend.
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { Market } from '../../route/market.ts';
import type { AcceptancePoint, DemandPoint, Route } from '../../route/schema.ts';
import { partyShares } from '../fit/clients.ts';
import { tidyDemand } from '../fit/demand-curve.ts';
import { withEstimates } from '../fit/fit.ts';
import { blendProfiles, profileDistance, tidyProfile } from '../fit/profile-shape.ts';
import { LEARNING_LIMITS } from './limits.ts';

/** Lead times at which the two routes' demand is compared, as shares of the longer booking period. */
const CHECKPOINTS = [1, 1 / 4, 1 / 16];
const SEARCH_STEPS = 50;

function stepProfile(current: Market, r: number, target: AcceptancePoint[]): AcceptancePoint[] {
  const { acceptance } = current.relations[r];
  const way = Math.log(LEARNING_LIMITS.fareStep) / profileDistance(acceptance, target);
  return way >= 1 ? target : tidyProfile(blendProfiles(acceptance, target, way), current);
}

const between = (a: number, b: number, way: number): number => a + (b - a) * way;

function legShares({ legs, relations }: Market): number[] {
  const shares = new Array<number>(legs).fill(0);
  for (const { firstLeg, endLeg, share } of relations)
    for (let leg = firstLeg; leg < endLeg; leg++) shares[leg] += share;
  return shares;
}

/** How far popularity, party sizes and demand may go together: prices feel them as the seats asked for on each leg. */
function wayForClients(current: Market, target: Market): number {
  const horizon = Math.max(current.demand.horizonHours, target.demand.horizonHours);
  const [from, to] = [legShares(current), legShares(target)];
  const seatsAsked = (way: number): number[] =>
    CHECKPOINTS.flatMap((share) => {
      const [a, b] = [current, target].map(({ demand }) => demand.clientsLeft(share * horizon));
      const seats = between(a, b, way) * between(current.seatsPerClient, target.seatsPerClient, way);
      // Demand far below the vehicle's size moves no price, and a demand of 0 could never grow by a factor.
      return from.map((_, leg) => Math.max(seats * between(from[leg], to[leg], way), current.seats / 2));
    });
  const before = seatsAsked(0);
  const isSmall = (way: number): boolean =>
    seatsAsked(way).every((seats, i) => Math.abs(Math.log(seats / before[i])) <= Math.log(LEARNING_LIMITS.demandStep));
  if (isSmall(1)) return 1;
  let [small, large] = [0, 1];
  for (let i = 0; i < SEARCH_STEPS; i++) {
    if (isSmall((small + large) / 2)) small = (small + large) / 2;
    else large = (small + large) / 2;
  }
  return small;
}

function blendDemand(current: Market, target: Market, way: number): DemandPoint[] {
  // Each curve drops to 0 beyond its first point, which takes a point of its own in the blend.
  const drop = Math.min(current.demand.horizonHours, target.demand.horizonHours) + 0.01;
  const horizon = Math.max(current.demand.horizonHours, target.demand.horizonHours);
  const own = [current, target].flatMap(({ route }) => route.demand.map(({ hoursBefore }) => hoursBefore));
  const hours = [...new Set([...own, Math.min(Number(drop.toFixed(2)), horizon)])].sort((a, b) => b - a);
  const every = Math.ceil(hours.length / ROUTE_LIMITS.points);
  return tidyDemand(
    hours
      .filter((_, i) => i % every === 0)
      .map((hoursBefore) => ({
        hoursBefore,
        perHour: between(current.demand.perHour(hoursBefore), target.demand.perHour(hoursBefore), way),
      })),
  );
}

/** `current`, with its estimates moved toward those of `target`, which must list the same relations. */
export function stepToward(current: Market, target: Market): Route {
  const way = wayForClients(current, target);
  const parties = partyShares(target);
  return withEstimates(current.route, {
    profiles: target.relations.map(({ acceptance }, r) => stepProfile(current, r, acceptance)),
    popularity: target.relations.map(({ share }, r) => between(current.relations[r].share, share, way)),
    parties: partyShares(current).map((share, seats) => between(share, parties[seats], way)),
    demand: way === 1 ? target.route.demand : blendDemand(current, target, way),
  });
}
