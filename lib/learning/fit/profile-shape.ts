// Blending and tidying acceptance profiles.

import { toMajor, toMinor } from '../../common/currency.ts';
import { priceAcceptedBy } from '../../route/acceptance.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { AcceptancePoint } from '../../route/schema.ts';

type Profile = readonly AcceptancePoint[];

/** Shares of those who would buy at any price, falling. Not 0, which any price above a profile's end would meet. */
const SHARES = Array.from({ length: 51 }, (_, i) => Math.max(1 - i / 50, 1e-6));
/** What nearly everybody pays is far below any good price, and often 0 in a guess. */
const HIGHEST_TELLING_SHARE = 0.8;
const TOLERANCE = 0.003;
const MOST_POINTS = 24;
/** Of all profiles together. At up to 50 bytes a point, that leaves half of a document's limit to the rest. */
const MOST_ROUTE_POINTS = ROUTE_LIMITS.documentBytes / 100;

const heightOf = (profile: Profile): number => Math.max(profile[0].probability, 1e-6);

const priceFor = (profile: Profile, share: number): number =>
  Math.max(priceAcceptedBy(profile, share * profile[0].probability), 1e-6);

/**
 * The profile that lies so far along the way from `a` to `b`. It blends the prices that each share of clients
 * accepts. A blend of probabilities would keep a tail of the dearer profile, and the best price could leap to it.
 */
export function blendProfiles(a: Profile, b: Profile, way: number): AcceptancePoint[] {
  const between = (x: number, y: number): number => x ** (1 - way) * y ** way;
  const height = between(heightOf(a), heightOf(b));
  return SHARES.map((share) => ({
    price: between(priceFor(a, share), priceFor(b, share)),
    probability: share * height,
  }));
}

/** The logarithm of the largest factor by which two profiles differ, in height or in a price. */
export function profileDistance(a: Profile, b: Profile): number {
  const telling = SHARES.filter((share) => share <= HIGHEST_TELLING_SHARE);
  const ratios = [heightOf(a) / heightOf(b), ...telling.map((share) => priceFor(a, share) / priceFor(b, share))];
  return Math.max(...ratios.map((ratio) => Math.abs(Math.log(ratio))));
}

function rounded(profile: Profile, scale: number): AcceptancePoint[] {
  const points: AcceptancePoint[] = [];
  for (const point of profile) {
    const price = toMajor(toMinor(Math.min(point.price, ROUTE_LIMITS.amount), scale), scale);
    const last = points.at(-1);
    if (last && price <= last.price) continue;
    const probability = Math.min(Number(point.probability.toFixed(3)), last?.probability ?? 1);
    points.push({ price, probability });
    if (probability === 0) break;
  }
  return points;
}

/**
 * A valid profile of few points in whole minor units, for a route with so many profiles. It adds the point that is
 * missed most, until none is.
 */
export function tidyProfile(profile: Profile, scale: number, profiles: number): AcceptancePoint[] {
  const points = rounded(profile, scale);
  if (points.length <= 2) return points;
  const kept = [0, points.length - 1];
  while (kept.length < Math.min(MOST_POINTS, MOST_ROUTE_POINTS / profiles)) {
    let worst = { error: TOLERANCE, point: -1, place: -1 };
    for (let place = 1; place < kept.length; place++) {
      const [left, right] = [points[kept[place - 1]], points[kept[place]]];
      const slope = (right.probability - left.probability) / (right.price - left.price);
      for (let point = kept[place - 1] + 1; point < kept[place]; point++) {
        const { price, probability } = points[point];
        const error = Math.abs(left.probability + slope * (price - left.price) - probability);
        if (error > worst.error) worst = { error, point, place };
      }
    }
    if (worst.point < 0) break;
    kept.splice(worst.place, 0, worst.point);
  }
  return kept.map((i) => points[i]);
}
