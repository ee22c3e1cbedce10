import type { AcceptancePoint } from './schema.ts';

/** The share of clients who buy at this price: the first point's below it, linear between points, 0 above the last. */
export function acceptanceAt(profile: readonly AcceptancePoint[], price: number): number {
  let i = 0;
  while (i < profile.length && profile[i].price < price) i++;
  if (i === profile.length) return 0;
  const right = profile[i];
  if (i === 0 || right.price === price) return right.probability;
  const left = profile[i - 1];
  return (
    left.probability + ((right.probability - left.probability) * (price - left.price)) / (right.price - left.price)
  );
}

/** The highest price that at least this share of clients accept; 0 if no price is accepted by so many. */
export function priceAcceptedBy(profile: readonly AcceptancePoint[], share: number): number {
  const i = profile.findLastIndex((point) => point.probability >= share);
  if (i < 0) return 0;
  const left = profile[i];
  if (i === profile.length - 1) return left.price;
  const right = profile[i + 1];
  return (
    left.price + ((right.price - left.price) * (left.probability - share)) / (left.probability - right.probability)
  );
}

/** The price that half accept, of those who would buy at any price. */
export function usualFare(profile: readonly AcceptancePoint[]): number {
  return profile[0].probability > 0 ? priceAcceptedBy(profile, profile[0].probability / 2) : 0;
}
