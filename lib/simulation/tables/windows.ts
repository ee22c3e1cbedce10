// Advance-purchase windows: the parts of the booking period that have fares of their own.
import { PriceSearch, searchAt } from '../../pricing/best-price.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import type { Stretch } from '../stretches.ts';

const MOST_WINDOWS = 4;

const MOST_POINTS = 64;

export interface Window {
  /** The last comes first. */
  readonly stretches: readonly Stretch[];
  /** For each relation, the search for the one price that serves all clients of the window best. */
  readonly searches: readonly PriceSearch[];
}

function pooledSearch(plan: Market, relation: MarketRelation, stretches: readonly Stretch[]): PriceSearch {
  if (!plan.changes) return new PriceSearch(plan, relation);
  const parts = stretches.map(({ hoursBefore, share }) => {
    const now = plan.relationsAt(hoursBefore)[relation.index];
    const prices = now.acceptance.map(({ price }) => price * plan.willingness(hoursBefore));
    // A trip that nobody is expected to ask for still needs a fare.
    return { hoursBefore, prices, weight: share * Math.max(now.share, 1e-12) };
  });
  // Just above its last price, a profile drops to 0.
  const corners = parts.flatMap(({ prices }) => [...prices, prices[prices.length - 1] * (1 + 1e-9)]);
  const rising = [...new Set(corners)].sort((a, b) => a - b);
  const stride = Math.ceil(rising.length / MOST_POINTS);
  const weights = parts.reduce((sum, { weight }) => sum + weight, 0);
  const acceptance = rising
    .filter((_, i) => i % stride === 0 || i === rising.length - 1)
    .map((price) => ({
      price,
      probability:
        parts.reduce((sum, { hoursBefore, weight }) => sum + weight * plan.accepts(relation, price, hoursBefore), 0) /
        weights,
    }));
  return new PriceSearch(plan, { ...relation, acceptance });
}

export function windowOver(plan: Market, stretches: readonly Stretch[]): Window {
  return { stretches, searches: plan.relations.map((relation) => pooledSearch(plan, relation, stretches)) };
}

/**
 * The windows within which the best fares differ least: the split that minimises the squares of their logarithms around
 * each window's mean. `seatValues` has one for each relation. Clients who never change get a single window.
 */
export function advanceWindows(plan: Market, stretches: readonly Stretch[], seatValues: readonly number[]): Window[] {
  const logFares = stretches.map(({ hoursBefore }) =>
    plan.relations.map((relation) => {
      const cost = relation.costPerSeat + seatValues[relation.index];
      return Math.log(searchAt(plan, relation, hoursBefore).best(cost)?.price ?? cost + plan.prices.step);
    }),
  );
  // For each end, the best split of the stretches before it into so many windows or fewer.
  const splits = Array.from({ length: MOST_WINDOWS + 1 }, () => [{ squares: 0, ends: [0] }]);
  for (let start = 0; start < stretches.length; start++) {
    const sums = plan.relations.map(() => ({ weight: 0, mean: 0 }));
    let squares = 0;
    for (let end = start + 1; end <= stretches.length; end++) {
      const { hoursBefore, share } = stretches[end - 1];
      for (const relation of plan.relationsAt(hoursBefore)) {
        if (relation.share === 0) continue;
        const [sum, weight] = [sums[relation.index], share * relation.share];
        const apart = logFares[end - 1][relation.index] - sum.mean;
        squares += (apart ** 2 * weight * sum.weight) / (sum.weight + weight);
        sum.weight += weight;
        sum.mean += (apart * weight) / sum.weight;
      }
      for (let count = 1; count <= MOST_WINDOWS; count++) {
        const [before, best] = [splits[count - 1][start], splits[count][end]];
        if (before && (!best || before.squares + squares < best.squares - 1e-12)) {
          splits[count][end] = { squares: before.squares + squares, ends: [...before.ends, end] };
        }
      }
    }
  }
  const { ends } = splits[MOST_WINDOWS][stretches.length];
  return ends.slice(1).map((end, i) => windowOver(plan, stretches.slice(ends[i], end)));
}
