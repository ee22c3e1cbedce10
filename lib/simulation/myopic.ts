import { searchAt } from '../pricing/best-price.ts';
import { emptyVehicle } from '../pricing/occupancy.ts';
import type { Market } from '../route/market.ts';
import type { Strategy } from './departure.ts';

/** Prices each client as if nobody else would come: a sale costs only what it adds to running the vehicle. */
export function myopicStrategy(plan: Market): Strategy {
  return () => {
    const vehicle = emptyVehicle(plan, plan.seats, { realSeats: true });
    return {
      price({ relation, seats, hoursBefore }) {
        const planned = plan.relationOver(relation);
        if (!planned || !vehicle.fits(planned, seats)) return undefined;
        return searchAt(plan, planned, hoursBefore).best(
          planned.costPerSeat + vehicle.addedCost(planned, seats) / seats,
        )?.price;
      },
      sold: ({ relation, seats }) => void vehicle.sell(relation, seats),
    };
  };
}

/** The least that the first passenger adds to the cost, so that a written automaton's dispatch cost counts too. */
export function dispatchCost(plan: Market): number {
  if (plan.route.occupancy?.kind !== 'automaton') return plan.route.vehicle.cost?.dispatch ?? 0;
  const vehicle = emptyVehicle(plan);
  const added = plan.relations.filter((one) => vehicle.fits(one, 1)).map((one) => vehicle.addedCost(one, 1));
  return added.length > 0 ? Math.max(0, Math.min(...added)) : 0;
}
