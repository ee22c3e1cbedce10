import { PriceSearch } from '../pricing/best-price.ts';
import { emptyVehicle } from '../pricing/occupancy.ts';
import type { Market } from '../route/market.ts';
import type { Strategy } from './departure.ts';

/** Prices each client as if nobody else would come: a sale costs only what it adds to running the vehicle. */
export function myopicStrategy(plan: Market): Strategy {
  const searches = plan.relations.map((relation) => new PriceSearch(plan, relation));
  return () => {
    const vehicle = emptyVehicle(plan, plan.seats, { realSeats: true });
    return {
      price({ relation, seats }) {
        const planned = plan.relationOver(relation);
        if (!planned || !vehicle.fits(planned, seats)) return undefined;
        return searches[planned.index].best(planned.costPerSeat + vehicle.addedCost(planned, seats) / seats)?.price;
      },
      sold: ({ relation, seats }) => void vehicle.sell(relation, seats),
    };
  };
}
