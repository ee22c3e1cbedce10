import { distanceKm, type Position } from '../../route/distance.ts';
import { type Market, type MarketRelation, stopOfCall } from '../../route/market.ts';
import type { Stop } from '../../route/schema.ts';

const DEFAULT_RADIUS_KM = 10;
const OUT_OF_REACH = Number.POSITIVE_INFINITY;

/** A stop's id, or where the client wants to be picked up or dropped off. */
export type Place = string | Position;

function detourKm(place: Place, { id, lat, lon, radiusKm = DEFAULT_RADIUS_KM }: Stop): number {
  if (typeof place === 'string') return place === id || place === stopOfCall(id) ? 0 : OUT_OF_REACH;
  if (lat === undefined || lon === undefined) return OUT_OF_REACH;
  const km = distanceKm(place, { lat, lon });
  return km <= radiusKm ? km : OUT_OF_REACH;
}

/** The relation whose stops have both places in reach and are nearest to them in sum; the first listed on a tie. */
export function relationServing(market: Market, from: Place, to: Place): MarketRelation | undefined {
  if (typeof from === 'string' && typeof to === 'string') return market.relationAsked(from, to);
  const [pickup, dropOff] = [from, to].map((place) => market.route.stops.map((stop) => detourKm(place, stop)));
  let nearest: MarketRelation | undefined;
  let leastKm = OUT_OF_REACH;
  for (const relation of market.relations) {
    const km = pickup[relation.firstLeg] + dropOff[relation.endLeg];
    if (km < leastKm) [nearest, leastKm] = [relation, km];
  }
  return nearest;
}
