// On a vehicle that never fills, the best price hardly varies, so its quotes can't show how clients react to another.
import { fingerprint } from '../common/fingerprint.ts';
import { DAY_MS } from '../common/time.ts';

/**
 * The factor on the best price for one shopper, within `trials` of 1. Nothing random goes into it, so asking again
 * gains nothing. A shopper has the same one on every departure, and those without an id share one for all departures
 * of a day: a factor that differed within a search would only show that people pick the cheaper of two.
 */
export function trialFactor(trials: number | undefined, departsAt: number, shopper?: string): number {
  if (!trials) return 1;
  const lot = fingerprint(shopper ? `shopper ${shopper}` : `day ${Math.floor(departsAt / DAY_MS)}`);
  return 1 + trials * (2 * lot - 1);
}
