export interface Position {
  readonly lat: number;
  readonly lon: number;
}

const EARTH_RADIUS_KM = 6_371.0088;
const RADIANS = Math.PI / 180;

/** Along a great circle, by the haversine formula. */
export function distanceKm(a: Position, b: Position): number {
  const northing = Math.sin(((b.lat - a.lat) * RADIANS) / 2) ** 2;
  const easting = Math.sin(((b.lon - a.lon) * RADIANS) / 2) ** 2;
  const haversine = northing + Math.cos(a.lat * RADIANS) * Math.cos(b.lat * RADIANS) * easting;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, haversine)));
}
