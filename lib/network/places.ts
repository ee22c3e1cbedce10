import { distanceKm, type Position } from '../route/distance.ts';
import { stopOfCall } from '../route/market.ts';
import type { Stop } from '../route/schema.ts';

const DEFAULT_RADIUS_KM = 10;

export const OUT_OF_REACH = Number.POSITIVE_INFINITY;

/** A stop's id, or where the client wants to be picked up or dropped off. */
export type Place = string | Position;

export function detourKm(place: Place, { id, lat, lon, radiusKm = DEFAULT_RADIUS_KM }: Stop): number {
  if (typeof place === 'string') return place === id || place === stopOfCall(id) ? 0 : OUT_OF_REACH;
  if (lat === undefined || lon === undefined) return OUT_OF_REACH;
  const km = distanceKm(place, { lat, lon });
  return km <= radiusKm ? km : OUT_OF_REACH;
}
