import { automatonOf } from '../../pricing/automaton.ts';
import { searchAt } from '../../pricing/best-price.ts';
import { sumOver } from '../../pricing/convex.ts';
import { emptyVehicle } from '../../pricing/occupancy.ts';
import type { Market } from '../../route/market.ts';
import { expectedFactor } from '../clients.ts';
import type { Strategy } from '../departure.ts';
import { dispatchCost } from '../myopic.ts';
import { Stretches } from '../stretches.ts';
import { Resolver } from './resolver.ts';

/**
 * Gives each client the best price at the sum of the legs' bid prices. They come from the deterministic relaxation of
 * the free seats and the planned clients to come, which is solved again in each stretch and after each sale.
 */
export function bidPriceStrategy(plan: Market): Strategy {
  const stretches = new Stretches(plan);
  const resolver = new Resolver(plan, stretches.all);
  const written = automatonOf(plan) !== undefined;
  const dispatch = dispatchCost(plan);
  /** The relaxation knows one cost for a leg's seats: the mean over those that are free. */
  const seatCost = (load: number, leg: number): number =>
    written ? 0 : Math.max(0, plan.legCost(leg, plan.seats) - plan.legCost(leg, load)) / Math.max(1, plan.seats - load);
  const opening = new Array<number>(plan.legs).fill(0);
  const whole = { stretch: stretches.all.length - 1, clients: plan.demand.total, loads: [...opening] };
  resolver.solve({ ...whole, costs: opening.map(seatCost) }, opening);

  return (departsAt) => {
    const vehicle = emptyVehicle(plan, plan.seats, { realSeats: true });
    const demandFactor = expectedFactor(plan, departsAt);
    const bids = [...opening];
    let solvedIn = -1;
    let profitToCome = 0;
    return {
      price({ relation, seats, hoursBefore }) {
        const planned = plan.relationOver(relation);
        if (!planned || !vehicle.fits(planned, seats)) return undefined;
        const stretch = stretches.at(hoursBefore);
        if (stretch !== solvedIn) {
          const { loads } = vehicle;
          const clients = demandFactor * plan.demand.clientsLeft(hoursBefore);
          profitToCome = resolver.solve({ stretch, clients, loads, costs: loads.map(seatCost) }, bids);
          solvedIn = stretch;
        }
        // The first ticket pays for as much of the dispatch as the clients to come would not.
        const added = written ? vehicle.addedCost(planned, seats) : vehicle.empty ? dispatch : 0;
        const extra = added - (vehicle.empty ? Math.min(dispatch, profitToCome) : 0);
        const cost = planned.costPerSeat + sumOver(planned, bids) + extra / seats;
        return searchAt(plan, planned, hoursBefore).best(cost)?.price;
      },
      sold({ relation, seats }) {
        vehicle.sell(relation, seats);
        solvedIn = -1;
      },
    };
  };
}
