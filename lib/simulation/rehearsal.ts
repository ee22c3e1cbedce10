import { emptyVehicle } from '../pricing/occupancy.ts';
import type { Market } from '../route/market.ts';
import { type Client, drawClients } from './clients.ts';
import { type FareTable, fareIn, periodAt } from './fare-table.ts';
import { estimate, FEWEST_SAMPLES } from './statistics.ts';

/** More would add about a tenth of a percent to what the tables earn. */
const CLIENTS = 120_000;
const DEPARTURES = { min: FEWEST_SAMPLES, max: 10_000 };

/** A challenger that is behind by so many standard errors is given up early, which spares most of the work. */
const HOPELESS = 0.7;

/** A table, with its score on each departure of a rehearsal. */
export interface Scored {
  readonly table: FareTable;
  readonly scores: Float64Array;
}

/** Departures drawn from the planning route, on which fare tables are tried before they meet the reported ones. */
export class Rehearsal {
  private readonly plan: Market;
  private readonly seatValues: readonly number[];
  private readonly departures: { readonly clients: Client[]; readonly periods: number[] }[];

  /** `seatValues` is a guess for each relation. A good one makes scores less noisy; none changes their mean. */
  constructor(plan: Market, seatValues: readonly number[], random: () => number) {
    this.plan = plan;
    this.seatValues = seatValues;
    const length = Math.min(DEPARTURES.max, Math.max(DEPARTURES.min, Math.round(CLIENTS / plan.demand.total)));
    this.departures = Array.from({ length }, () => {
      const clients = drawClients(plan, random);
      return { clients, periods: clients.map((client) => periodAt(plan, client.hoursBefore)) };
    });
  }

  score(table: FareTable): Scored {
    return { table, scores: Float64Array.from(this.departures, (_, i) => this.scoreOne(table, i)) };
  }

  /** The challenger, if it is ahead of the holder by more than a standard error. */
  challenge(holder: Scored, table: FareTable): Scored | undefined {
    const { length } = this.departures;
    const scores = new Float64Array(length);
    const leads = new Float64Array(length);
    let nextLook = Math.max(4, Math.ceil(length / 32));
    for (let i = 0; i < length; i++) {
      if (i === nextLook) {
        const { mean, standardError } = estimate(leads.subarray(0, i));
        if (mean + HOPELESS * standardError <= 0) return undefined;
        nextLook *= 2;
      }
      scores[i] = this.scoreOne(table, i);
      leads[i] = scores[i] - holder.scores[i];
    }
    const { mean, standardError } = estimate(leads);
    return mean > standardError ? { table, scores } : undefined;
  }

  /**
   * The profit of one departure, with less luck in it: what a fare brings above the seat's value counts by the chance
   * that the client accepts, not by whether this one did.
   */
  private scoreOne(table: FareTable, departure: number): number {
    const { clients, periods } = this.departures[departure];
    const vehicle = emptyVehicle(this.plan, this.plan.seats, { realSeats: true });
    let score = 0;
    for (let i = 0; i < clients.length; i++) {
      const { relation, seats, willingToPay } = clients[i];
      if (!vehicle.fits(relation, seats)) continue;
      const fare = fareIn(table, relation, periods[i], vehicle.loads);
      if (!fare) continue;
      const seatValue = this.seatValues[relation.index];
      score += seats * fare.probability * (fare.price - relation.costPerSeat - seatValue);
      if (fare.price > willingToPay) continue;
      vehicle.sell(relation, seats);
      score += seats * seatValue;
    }
    return score - vehicle.cost();
  }
}
