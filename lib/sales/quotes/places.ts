import { detourKm, OUT_OF_REACH, type Place } from '../../network/places.ts';
import type { Market, MarketRelation } from '../../route/market.ts';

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
