import { toMajor, toMinor } from '../common/currency.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Market } from '../route/market.ts';
import { dynamicStrategy, type Strategy } from './departure.ts';

export function hasUsualFares({ relations }: Market): boolean {
  return relations.some(({ usualFare }) => usualFare !== undefined);
}

/** The operator's own fares, first come, first served. A trip that has none gets Fareline's price, which flatters neither. */
export function usualStrategy(pricer: TablePricer): Strategy {
  const { market } = pricer;
  const dynamic = dynamicStrategy(pricer);
  return (departsAt) => {
    const seller = dynamic(departsAt);
    return {
      price(question, loads) {
        const fare = market.relationOver(question.relation)?.usualFare;
        return fare === undefined ? seller.price(question, loads) : toMajor(toMinor(fare, market.scale), market.scale);
      },
      sold: seller.sold,
    };
  };
}
