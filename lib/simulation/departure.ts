import { emptyVehicle } from '../pricing/occupancy.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Market } from '../route/market.ts';
import type { Client } from './clients.ts';

/** All that a seller may know of a client. */
export type Question = Omit<Client, 'willingToPay'>;

/** Sets the prices of one departure. */
export interface Seller {
  /** Per seat, or undefined for no offer. It is asked only while the vehicle has the seats. */
  price(question: Question, loads: readonly number[]): number | undefined;
  sold?(question: Question): void;
}

/** Makes a fresh seller for each departure. */
export type Strategy = () => Seller;

export interface Sale {
  readonly client: Client;
  readonly price: number;
}

export interface DepartureResult {
  readonly profit: number;
  readonly revenue: number;
  readonly loads: readonly number[];
  readonly sales: readonly Sale[];
}

/** Sells one departure to these clients. Seats and costs are the real vehicle's, not those of coarse segments. */
export function runDeparture(market: Market, strategy: Strategy, clients: readonly Client[]): DepartureResult {
  const vehicle = emptyVehicle(market, market.seats, { realSeats: true });
  const seller = strategy();
  const sales: Sale[] = [];
  let revenue = 0;
  let seatCosts = 0;
  for (const client of clients) {
    const { relation, seats } = client;
    if (!vehicle.fits(relation, seats)) continue;
    const price = seller.price(client, vehicle.loads);
    if (price === undefined || price > client.willingToPay) continue;
    vehicle.sell(relation, seats);
    seller.sold?.(client);
    sales.push({ client, price });
    revenue += price * seats;
    seatCosts += relation.costPerSeat * seats;
  }
  return { profit: revenue - seatCosts - vehicle.cost(), revenue, loads: vehicle.loads, sales };
}

/** Fareline's own prices. The clients may come from another route with the same stops. */
export function dynamicStrategy(pricer: TablePricer, demandFactor = 1): Strategy {
  return () => {
    const vehicle = pricer.emptyVehicle();
    return {
      price({ relation, seats, hoursBefore }) {
        const planned = pricer.market.relationOver(relation);
        const offer = planned && pricer.offerOn(vehicle, planned, seats, { hoursBefore, demandFactor });
        return offer?.available ? offer.price : undefined;
      },
      sold: ({ relation, seats }) => void vehicle.sell(relation, seats),
    };
  };
}
