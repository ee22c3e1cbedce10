// Overrides that are allowed, but stop a relation from selling without saying so.
import { show } from '../../common/input-error.ts';
import { PriceSearch } from '../../pricing/best-price.ts';
import { Market, type MarketRelation } from '../../route/market.ts';
import { PriceList, priceListIfReady } from '../quotes/fare.ts';
import type { Services } from '../services.ts';
import type { Departure, Override } from './departure.ts';

const MOST_WARNINGS = 20;

/** Whether any client, at any time, would pay a price within the limits that covers the cost of the seat. */
function everSells(market: Market, { index, costPerSeat }: MarketRelation, limits: Override): boolean {
  const willingness = Math.max(...(market.route.willingness?.map(({ factor }) => factor) ?? [1]));
  return [Number.POSITIVE_INFINITY, ...market.periodEdges].some(
    (hours) =>
      (new PriceSearch(market, market.relationsAt(hours)[index], limits, willingness).highestPrice ?? 0) > costPerSeat,
  );
}

function limitsOf({ minPrice, maxPrice }: Override): string {
  const floor = minPrice === undefined ? [] : `at least ${minPrice}`;
  return [floor, maxPrice === undefined ? [] : `at most ${maxPrice}`].flat().join(' and ');
}

/** Sentences for the operator. Without a table, only what never sells is found. */
export async function warningsOf(services: Services, departure: Departure): Promise<string[]> {
  const { settings } = departure;
  const limited = settings.overrides?.filter((each) => !each.closed && limitsOf(each) !== '') ?? [];
  if (limited.length === 0) return [];
  const prices = await priceListIfReady(services, departure);
  const unlimited =
    prices && new PriceList(prices.pricer, { ...departure, settings: { ...settings, overrides: [] } }, prices.moment);
  const route = prices ? undefined : (await services.catalogue.find(settings.route).catch(() => undefined))?.route;
  const market = prices?.market ?? (route && new Market(route));

  const warnings: string[] = [];
  for (const override of limited) {
    const relation = market?.relation(override.from, override.to);
    if (!market || !relation || warnings.length === MOST_WARNINGS) continue;
    const [trip, limits] = [`${show(override.from)} to ${show(override.to)}`, limitsOf(override)];
    const fare = prices?.of(relation, 1);
    if (fare?.available && fare.probability > 0 && fare.price > 0) continue;
    if (!everSells(market, relation, override)) {
      const cause =
        (override.maxPrice ?? Number.POSITIVE_INFINITY) <= relation.costPerSeat
          ? 'earns nothing'
          : 'is more than anyone is expected to pay';
      warnings.push(`${trip} will not sell: a fare of ${limits} ${cause}.`);
    } else if (fare && !fare.available && fare.reason === 'protected' && unlimited?.of(relation, 1).available) {
      warnings.push(
        `${trip} does not sell for now: no fare of ${limits} is both accepted and above what a seat is still worth.`,
      );
    }
  }
  return warnings;
}
