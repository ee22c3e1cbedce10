import { emptyVehicle } from '../pricing/occupancy.ts';
import { Sales, type SalesOptions } from '../pricing/sales.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Market } from '../route/market.ts';
import { type Client, expectedFactor } from './clients.ts';

/** All that a seller may know of a client. */
export type Question = Omit<Client, 'willingToPay'>;

/** Sets the prices of one departure. */
export interface Seller {
  /** Per seat, or undefined for no offer. It is asked only while the vehicle has the seats. */
  price(question: Question, loads: readonly number[]): number | undefined;
  sold?(question: Question, price: number): void;
}

/** Makes a fresh seller for each departure, given its start in milliseconds if it has one. */
export type Strategy = (departsAt?: number) => Seller;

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

/** A departure that sells to one client after another. Seats and costs are the real vehicle's, not those of coarse segments. */
export function openDeparture(
  market: Market,
  seller: Seller,
): { meet(client: Client): void; result(): DepartureResult } {
  const vehicle = emptyVehicle(market, market.seats, { realSeats: true });
  const sales: Sale[] = [];
  let revenue = 0;
  let seatCosts = 0;
  return {
    meet(client) {
      const { relation, seats } = client;
      if (!vehicle.fits(relation, seats)) return;
      const price = seller.price(client, vehicle.loads);
      if (price === undefined || price > client.willingToPay) return;
      vehicle.sell(relation, seats);
      seller.sold?.(client, price);
      sales.push({ client, price });
      revenue += price * seats;
      seatCosts += relation.costPerSeat * seats;
    },
    result: () => ({ profit: revenue - seatCosts - vehicle.cost(), revenue, loads: vehicle.loads, sales }),
  };
}

export function runDeparture(
  market: Market,
  strategy: Strategy,
  clients: readonly Client[],
  departsAt?: number,
): DepartureResult {
  const departure = openDeparture(market, strategy(departsAt));
  for (const client of clients) departure.meet(client);
  return departure.result();
}

export function pricerSeller(pricer: TablePricer, demandFactor: number, options?: SalesOptions): Seller {
  const sales = new Sales(pricer.market, options);
  return {
    price({ relation, seats, hoursBefore }) {
      const planned = pricer.market.relationOver(relation);
      const offer = planned && pricer.fares(sales, { hoursBefore, demandFactor }).offer(planned, seats);
      return offer?.available ? offer.price : undefined;
    },
    sold: ({ relation: { firstLeg, endLeg }, seats, hoursBefore }, price) =>
      sales.add({ firstLeg, endLeg, seats, price, hoursBefore }),
  };
}

/**
 * Fareline's prices as the service makes them: with the fare rules, the weekday and hour, and the demand that the
 * departure's own sales reveal. The clients may come from another route with the same stops.
 */
export function dynamicStrategy(pricer: TablePricer, demandFactor = 1): Strategy {
  return (departsAt) => pricerSeller(pricer, demandFactor * expectedFactor(pricer.market, departsAt));
}
