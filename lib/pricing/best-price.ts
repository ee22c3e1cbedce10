// If a sale lowers the expected future profit by c, a client of relation r is worth
//
//   gain(c) = max(0, max over allowed prices x of  a(x) · (x − c))
//
// On a linear piece a(x) = m·x + b the product is a parabola with its top at x = (c − b/m) / 2.
// It need not be concave across pieces, so every piece counts.
import type { Market, MarketRelation } from '../route/market.ts';
import type { PriceGrid } from '../route/price-grid.ts';
import type { Relation } from '../route/schema.ts';
import { lastAtOrBelow } from '../route/search.ts';

export interface PriceLimits {
  readonly minPrice?: number;
  readonly maxPrice?: number;
}

export const NO_LIMITS: PriceLimits = { minPrice: 0, maxPrice: Number.POSITIVE_INFINITY };

export interface BestPrice {
  readonly price: number;
  readonly probability: number;
  readonly gain: number;
}

/** The allowed prices on one linear piece, counted in price steps. */
interface Piece {
  readonly lowest: number;
  readonly highest: number;
  /** At `highest`. */
  readonly probability: number;
  /** The rise in probability for each step down. */
  readonly fall: number;
}

/** Gains this close, relatively, are a tie that rounding must not decide. */
const TIE = 1e-12;

/** The search for one relation's best price. `limits` replace the relation's own, and `willingness` scales its profile. */
export class PriceSearch {
  private readonly pieces: Piece[] = [];
  private readonly prices: PriceGrid;
  private envelope?: { pieces: Piece[]; fromCosts: number[] };

  constructor({ prices }: Pick<Market, 'prices'>, relation: Relation, limits: PriceLimits = {}, willingness = 1) {
    this.prices = prices;
    const ceiling = Math.floor(prices.steps(limits.maxPrice ?? relation.maxPrice ?? Number.POSITIVE_INFINITY));
    let lowest = Math.ceil(prices.steps(limits.minPrice ?? relation.minPrice ?? 0));
    let start = 0;
    for (let i = 0; i < relation.acceptance.length; i++) {
      const point = relation.acceptance[i];
      const end = prices.steps(point.price * willingness);
      const fall =
        i > 0 && end > start ? (relation.acceptance[i - 1].probability - point.probability) / (end - start) : 0;
      start = end;
      let highest = Math.min(ceiling, Math.floor(end));
      if (point.probability === 0 && highest === end) highest--;
      const probability = point.probability + fall * (end - highest);
      if (lowest > highest || probability <= 0) continue;
      this.pieces.push({ lowest, highest, probability, fall });
      lowest = highest + 1;
    }
  }

  /** The highest allowed price that anyone accepts, from which cost on the gain is 0. */
  get highestPrice(): number | undefined {
    const last = this.pieces.at(-1);
    return last && this.prices.price(last.highest);
  }

  /** The price with the highest gain, the lower one on a tie; undefined if no price gains anything. */
  best(costPerSeat: number): BestPrice | undefined {
    const cost = this.prices.steps(costPerSeat);
    let best: Piece | undefined;
    let most = 0;
    for (const piece of this.pieces) {
      const gain = gainOn(piece, cost);
      if (gain > most * (1 + TIE)) [best, most] = [piece, gain];
    }
    if (!best) return undefined;
    const steps = topOf(best, cost);
    const price = this.prices.price(steps);
    if (price <= costPerSeat) return undefined;
    const probability = best.probability + best.fall * (best.highest - steps);
    return { price, probability, gain: probability * (price - costPerSeat) };
  }

  /** The gain alone, in a time that hardly grows with the number of pieces. */
  gain(costPerSeat: number): number {
    if (this.pieces.length === 0) return 0;
    this.envelope ??= upperEnvelope(this.pieces);
    const cost = this.prices.steps(costPerSeat);
    const piece = this.envelope.pieces[lastAtOrBelow(this.envelope.fromCosts, cost)];
    return Math.max(0, gainOn(piece, cost)) * this.prices.step;
  }

  /** Adds weight · gain(base + scale · costs[i]) to sums[i], for rising costs. */
  addGains(sums: Float64Array, costs: readonly number[], base: number, scale: number, weight: number): void {
    if (this.pieces.length === 0) return;
    this.envelope ??= upperEnvelope(this.pieces);
    const { pieces, fromCosts } = this.envelope;
    const { step } = this.prices;
    const [first, stride] = [this.prices.steps(base), scale / step];
    for (let i = 0, piece = 0; i < costs.length; i++) {
      const cost = first + stride * costs[i];
      while (piece + 1 < pieces.length && fromCosts[piece + 1] <= cost) piece++;
      const gain = gainOn(pieces[piece], cost);
      if (gain <= 0) return;
      sums[i] += weight * step * gain;
    }
  }
}

function topOf({ lowest, highest, probability, fall }: Piece, cost: number): number {
  if (fall === 0) return highest;
  const top = (cost + highest + probability / fall) / 2;
  return Math.max(lowest, Math.min(highest, Math.ceil(top - 0.5 - Math.abs(top) * TIE)));
}

function gainOn(piece: Piece, cost: number): number {
  const steps = topOf(piece, cost);
  return (piece.probability + piece.fall * (piece.highest - steps)) * (steps - cost);
}

/** The cost from which the dearer piece gains more. There is one such point, as the best price rises with the cost. */
function crossing(cheaper: Piece, dearer: Piece): number {
  const cheaperWins = (cost: number): boolean => gainOn(cheaper, cost) > gainOn(dearer, cost);
  let high = cheaper.highest;
  let reach = 1;
  for (; !cheaperWins(high - reach); reach *= 4) if (reach > 1e18) return Number.NEGATIVE_INFINITY;
  let low = high - reach;
  for (let i = 0; i < 50 && high - low > 1e-9 * reach; i++) {
    const middle = (low + high) / 2;
    if (cheaperWins(middle)) low = middle;
    else high = middle;
  }
  return high;
}

/** The pieces that are best for some cost, each with the cost from which it is. */
function upperEnvelope(all: readonly Piece[]): { pieces: Piece[]; fromCosts: number[] } {
  const pieces: Piece[] = [];
  const fromCosts: number[] = [];
  for (const piece of all) {
    let from = Number.NEGATIVE_INFINITY;
    while (pieces.length > 0) {
      from = crossing(pieces[pieces.length - 1], piece);
      if (from > fromCosts[pieces.length - 1]) break;
      pieces.pop();
      fromCosts.pop();
    }
    pieces.push(piece);
    fromCosts.push(from);
  }
  return { pieces, fromCosts };
}

/** The search for a client who asks at this time, with the route's periods and willingness. */
export function searchAt(
  market: Market,
  { index }: MarketRelation,
  hoursBefore: number,
  limits?: PriceLimits,
): PriceSearch {
  return new PriceSearch(market, market.relationsAt(hoursBefore)[index], limits, market.willingness(hoursBefore));
}
