// The last three steps of a fare: the relation's limits, then rules' bounds, then the departure's overrides.
import { exactMinor, toMajor, toMinor } from '../common/currency.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import type { PriceLimits } from './best-price.ts';

/** The step that last moved a fare. `minPrice` and `maxPrice` are the relation's own. */
export type Binding =
  | 'priceFactor'
  | 'trial'
  | 'neverLower'
  | 'ordered'
  | 'minPrice'
  | 'maxPrice'
  | 'minFare'
  | 'maxFare'
  | 'overrideMinPrice'
  | 'overrideMaxPrice';

/** A price, and what put it there. */
export interface Bound {
  readonly price: number;
  readonly by?: Binding;
}

export interface Bounds {
  readonly least: Bound;
  readonly most: Bound;
}

/** As multiples of a relation's `usualFare`. */
export interface RuleBounds {
  readonly minFare?: number;
  readonly maxFare?: number;
}

const UNBOUNDED: Bounds = { least: { price: 0 }, most: { price: Number.POSITIVE_INFINITY } };

export const higher = (a: Bound, b: Bound): Bound => (b.price > a.price ? b : a);
export const lower = (a: Bound, b: Bound): Bound => (b.price < a.price ? b : a);
export const within = (fare: Bound, { least, most }: Bounds): Bound => lower(higher(fare, least), most);

/** The bounds after a step that wins over them. Its ceiling comes before its floor. */
function thenWithin(
  { prices, scale }: Market,
  before: Bounds,
  [floor, floorBy]: [number | undefined, Binding],
  [ceiling, ceilingBy]: [number | undefined, Binding],
): Bounds {
  if (floor === undefined && ceiling === undefined) return before;
  const least = floor ? prices.atLeast(floor) : 0;
  let most = prices.atMost(ceiling ?? Number.POSITIVE_INFINITY);
  // Where no allowed price lies between the two, as with a usual fare off the grid, the ceiling itself is charged.
  if (ceiling !== undefined && (most <= 0 || (most < least && (floor ?? 0) <= ceiling))) {
    most = toMajor(floor === ceiling ? toMinor(ceiling, scale) : Math.floor(exactMinor(ceiling, scale)), scale);
  }
  const step = { least: { price: least, by: floorBy }, most: { price: most, by: ceilingBy } };
  return { least: within(before.least, step), most: within(before.most, step) };
}

/** Whether a rule bounds this relation's fare, which is a promise to sell it. */
export function isPromised({ usualFare }: MarketRelation, { minFare, maxFare }: RuleBounds): boolean {
  return usualFare !== undefined && (minFare !== undefined || maxFare !== undefined);
}

export function boundsOf(market: Market, relation: MarketRelation, rules: RuleBounds, override?: PriceLimits): Bounds {
  const { minPrice, maxPrice } = override ?? {};
  const usual = (times?: number): number | undefined =>
    times === undefined || relation.usualFare === undefined ? undefined : times * relation.usualFare;
  // An override replaces the relation's limit, so it can also loosen it.
  const limits = thenWithin(
    market,
    UNBOUNDED,
    [minPrice === undefined ? relation.minPrice : undefined, 'minPrice'],
    [maxPrice === undefined ? relation.maxPrice : undefined, 'maxPrice'],
  );
  const ruled = thenWithin(market, limits, [usual(rules.minFare), 'minFare'], [usual(rules.maxFare), 'maxFare']);
  return thenWithin(market, ruled, [minPrice, 'overrideMinPrice'], [maxPrice, 'overrideMaxPrice']);
}
