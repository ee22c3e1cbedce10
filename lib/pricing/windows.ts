// How a window sees a ticket that also uses legs outside it.
import type { Span } from '../route/market.ts';
import type { BookingPeriod } from './booking-period.ts';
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
  layout: Layout,
  grid: SeatGrid,
  ticket: Span,
  { seatPrices, scarcities }: OutsidePrices,
): { cost: number; leverage: number } {
  const inside = {
    firstLeg: Math.max(ticket.firstLeg, grid.legs.firstLeg),
    endLeg: Math.min(ticket.endLeg, grid.legs.endLeg),
  };
  const cost = sumOver(ticket, seatPrices);
  if (layout.overlapping) return { cost: cost - sumOver(inside, seatPrices), leverage: 1 };
  const scarceLegs = (sumOver(ticket, scarcities) - sumOver(inside, scarcities)) / (Math.max(...scarcities) || 1);
  const leverage = 1 + scarceLegs / Math.sqrt(layout.seats);
  return { cost: cost - leverage * sumOver(inside, seatPrices), leverage };
}

/**
 * Windows of one leg together count a long ticket's gain more than once. This is the excess by each knot, for a table
 * that is solved at this demand factor.
 */
export function sharedGains(
  layout: Layout,
  booking: BookingPeriod,
  outside: OutsidePrices,
  factor: number,
  knots: readonly number[],
): number[] {
  const { market, grids, seats } = layout;
  const tickets = market.relations.map((relation) => ({
    cost: relation.costPerSeat + sumOver(relation, outside.seatPrices),
    excess: grids
      .filter((grid) => grid.touches(relation))
      .reduce((times, grid) => times + 1 / outsidePart(layout, grid, relation, outside).leverage, -1),
  }));
  const perSeatAsked = booking.periods.map(({ relations, samples }) =>
    samples.map(({ searches }) =>
      tickets.reduce((sum, { cost, excess }, r) => sum + excess * relations[r].share * searches[r].gain(cost), 0),
    ),
  );
  const POINTS = 16;
  let shared = 0;
  return knots.map((knot, i) => {
    const clients = (knot - (knots[i - 1] ?? 0)) / POINTS;
    for (let point = 0.5; point < POINTS; point++) {
      const { period, sample, towardNext } = booking.at((knot - point * clients) / factor);
      const [gain, next = gain] = perSeatAsked[period].slice(sample);
      shared += clients * market.seatsAsked(seats) * (gain + towardNext * (next - gain));
    }
    return shared;
  });
}
