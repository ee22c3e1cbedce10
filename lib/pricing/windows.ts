// How a window sees a ticket that also uses legs outside it.
import type { Market, Span } from '../route/market.ts';
import type { PriceSearch } from './best-price.ts';
import { sumOver } from './convex.ts';
import type { SeatGrid } from './grid.ts';
import type { Layout } from './layout.ts';
import type { OutsidePrices } from './relaxation.ts';

/**
 * To a window, a seat of this ticket costs `cost` + `leverage` · c, where c is the window's own opportunity cost.
 *
 * In windows that overlap, that is c and the seat prices of the legs outside. A window of one leg has no overlap to
 * tell it that its neighbours fill up along with it, and a long ticket would add up one reaction for each leg. So it
 * expects the scarce legs outside to follow a part of its own move. That part, 1 / √seats for each, is chosen by
 * simulation: it gains 2% on 63 legs of 50 seats, and costs 0.1% on 19 legs of 400.
 */
export function outsidePart(
  market: Market,
  layout: Layout,
  grid: SeatGrid,
  ticket: Span,
  { seatPrices, scarcities }: OutsidePrices,
): { cost: number; leverage: number } {
  const inside = {
    firstLeg: Math.max(ticket.firstLeg, grid.legs.firstLeg),
    endLeg: Math.min(ticket.endLeg, grid.legs.endLeg),
  };
  const scarceLegs = (sumOver(ticket, scarcities) - sumOver(inside, scarcities)) / (Math.max(...scarcities) || 1);
  const leverage = layout.overlapping ? 1 : 1 + scarceLegs / Math.sqrt(market.seats);
  return { cost: sumOver(ticket, seatPrices) - leverage * sumOver(inside, seatPrices), leverage };
}

/** Windows of one leg together count a long ticket's gain more than once. This is the excess, for one client. */
export function sharedGain(
  market: Market,
  layout: Layout,
  searches: readonly PriceSearch[],
  outside: OutsidePrices,
): number {
  return market.relations.reduce((sum, relation) => {
    const counted = layout.grids
      .filter((grid) => grid.touches(relation))
      .reduce((times, grid) => times + grid.sign / outsidePart(market, layout, grid, relation, outside).leverage, 0);
    const gain = searches[relation.index].gain(relation.costPerSeat + sumOver(relation, outside.seatPrices));
    return sum + (counted - 1) * relation.share * market.seatsPerClient * gain;
  }, 0);
}
