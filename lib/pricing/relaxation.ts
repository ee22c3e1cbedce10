// The deterministic relaxation: seats need only suffice on average. With a price p on each leg's seats, its dual is
//
//   Σ_legs max over loads of (p · load − cost(load))  +  seats asked for · Σ_r D(r) · gain_r(Σ p over r's legs)
//
// Where the market changes, D(r) · gain_r is its mean over the booking period.
// Any prices bound what any strategy can earn. The best make expected sales just fill each scarce leg.
import type { Market } from '../route/market.ts';
import { automatonOf } from './automaton.ts';
import { BookingPeriod } from './booking-period.ts';
import { type ConvexTerm, minimise, smoothSlope, sumOver } from './convex.ts';
import { poissonWeights } from './poisson.ts';

export interface Relaxation {
  /** For each leg, what one more seat sold there costs: its scarcity, and its part of the leg's cost. */
  readonly seatPrices: number[];
  /** No strategy can expect more profit. */
  readonly bound: number;
}

export interface OutsidePrices {
  readonly seatPrices: readonly number[];
  /** The part of each price that is not the leg's own cost. */
  readonly scarcities: readonly number[];
}

type LegCost = (leg: number, load: number) => number;

function total(terms: readonly ConvexTerm[], prices: readonly number[]): number {
  return terms.reduce((sum, term) => sum + term.value(sumOver(term, prices)), 0);
}

/** The samples of willingness for the bound. A gain is convex in it, so a blend errs upward, by some 0.02%. */
const FINE_RATIO = 1.05;

function demandTerms(market: Market, booking: BookingPeriod, seatsAsked: number, exact = false): ConvexTerm[] {
  return market.relations.map((relation) => {
    const gain = exact ? booking.exactMeanGain(relation) : booking.meanGain(relation);
    return { firstLeg: relation.firstLeg, endLeg: relation.endLeg, value: (price) => seatsAsked * gain(price) };
  });
}

/** What each leg's seats could earn at a price, above the cost of running empty, if the vehicle runs this often. */
function supplyTerms(market: Market, seats: number, cost: LegCost, runs = 1): ConvexTerm[] {
  return Array.from({ length: market.legs }, (_, leg) => {
    const added = Array.from({ length: seats + 1 }, (_, load) => cost(leg, load) - cost(leg, 0));
    // The best load is at an end, or where the cost bends upward.
    const loads = [...added.keys()].filter((load) => !(added[load - 1] + added[load + 1] <= 2 * added[load] + 1e-9));
    const value = (price: number): number =>
      runs * loads.reduce((most, load) => Math.max(most, price * load - added[load]), 0);
    return { firstLeg: leg, endLeg: leg + 1, value };
  });
}

function bestPrices(market: Market, seats: number, terms: readonly ConvexTerm[], precision: number): number[] {
  const scale = market.topPrice || 1;
  return minimise({ terms, legs: market.legs, widths: [scale / 8, scale * precision], flat: seats * 1e-5 });
}

/** `exact` is slower, and tightens the bound of a market that changes. */
export function solveRelaxation(market: Market, clients: number, { exact = false } = {}): Relaxation {
  const automaton = automatonOf(market);
  const cost: LegCost = (leg, load) => (automaton ? 0 : market.legCost(leg, load));
  const { fixed = 0, dispatch = 0, legs = [] } = automaton ? {} : (market.route.vehicle.cost ?? {});
  const leastCost = automaton
    ? automaton.costs.reduce((least, stateCost) => Math.min(least, stateCost))
    : legs.reduce((sum, costs) => sum + costs[0], fixed);
  const { seats } = market;
  const demand = demandTerms(market, new BookingPeriod(market, FINE_RATIO), clients * market.seatsPerClient, exact);
  const supply = supplyTerms(market, seats, cost);
  const boundAt = (prices: number[]): number =>
    total(demand, prices) + Math.max(0, total(supply, prices) - dispatch) - leastCost;

  const seatPrices = bestPrices(market, seats, [...demand, ...supply], 1e-8);
  let bound = boundAt(seatPrices);
  // A strategy can stay at home when few come, so the whole dispatch cost can't simply be subtracted. Where the seats'
  // worth doesn't cover it, search for the share of departures on which they just would.
  if (total(supply, seatPrices) < dispatch) {
    for (let runs = 0.5, move = 0.25; move > 1e-3; move /= 2) {
      const prices = bestPrices(market, seats, [...demand, ...supplyTerms(market, seats, cost, runs)], 1e-4);
      bound = Math.min(bound, boundAt(prices));
      runs += total(supply, prices) > dispatch ? move : -move;
    }
  }
  // Smoothing leaves a leg with spare seats a hair below 0.
  return { seatPrices: seatPrices.map((price) => Math.max(0, price)), bound };
}

/** What one more passenger adds to a leg's cost, if its load is Poisson with this mean. */
function marginalCost(market: Market, seats: number, leg: number, meanLoad: number): number {
  const { first, weights } = poissonWeights(Math.max(0, meanLoad));
  return weights.reduce((sum, weight, i) => {
    const load = Math.min(first + i, seats - 1);
    return sum + weight * (market.legCost(leg, load + 1) - market.legCost(leg, load));
  }, 0);
}

/**
 * What a ticket pays for each leg outside a window: the seat price, and the cost of one more passenger at the expected
 * load. The bound's own prices would spread a cost that the first passenger causes over all the seats.
 */
export function outsideSeatPrices(
  market: Market,
  booking: BookingPeriod,
  seats: number,
  clients: number,
): OutsidePrices {
  const demand = demandTerms(market, booking, clients * market.seatsAsked(seats));
  let marginals = Array.from({ length: market.legs }, (_, leg) => marginalCost(market, seats, leg, seats / 2));
  for (let round = 1; ; round++) {
    const supply = supplyTerms(market, seats, (leg, load) => marginals[leg] * load);
    const prices = bestPrices(market, seats, [...demand, ...supply], 1e-4);
    const loads = prices.map(() => 0);
    for (const term of demand) {
      const sold = -smoothSlope(term, sumOver(term, prices), (market.topPrice || 1) * 4e-4);
      for (let leg = term.firstLeg; leg < term.endLeg; leg++) loads[leg] += sold;
    }
    const moves = loads.map((load, leg) => marginalCost(market, seats, leg, load) - marginals[leg]);
    if (round === 8 || moves.every((move) => Math.abs(move) <= market.topPrice * 1e-4)) {
      const scarcities = prices.map((price, leg) => Math.max(0, price - marginals[leg]));
      return { scarcities, seatPrices: scarcities.map((scarcity, leg) => scarcity + marginals[leg]) };
    }
    marginals = marginals.map((marginal, leg) => marginal + moves[leg] / round);
  }
}
