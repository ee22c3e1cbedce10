import type { Market } from '../route/market.ts';
import { lastAtOrBelow } from '../route/search.ts';
import type { Sale } from './departure.ts';

const ROUND_HOURS = [1, 2, 3, 6, 12, 24, 48, 72, 168, 336, 720, 1440, 2160];

/** Of the expected clients. */
const LEAST_SHARE = 0.1;

/** What was sold from `fromHours` before departure down to `toHours`. */
export interface LeadTime {
  readonly fromHours: number;
  readonly toHours: number;
  /** Per departure. */
  readonly seats: number;
  /** The mean for a seat. Null where nothing was sold, as is `level`. */
  readonly fare: number | null;
  /** Over what the same seats cost at their trips' mean fares. Unlike `fare`, it stays put when the mix of trips shifts. */
  readonly level: number | null;
}

/** Adds up sales by how long before departure they were made, between round hours. */
export class LeadTimes {
  private readonly edges = [0];
  /** By band, then by relation. */
  private readonly sums: { seats: number; paid: number }[][];

  constructor({ demand, relations }: Market) {
    const holdsEnough = (fromHours: number, toHours: number): boolean =>
      demand.clientsLeft(fromHours) - demand.clientsLeft(toHours) > LEAST_SHARE * demand.total;
    for (const hours of ROUND_HOURS) {
      if (holdsEnough(hours, Math.max(...this.edges)) && holdsEnough(demand.horizonHours, hours))
        this.edges.push(hours);
    }
    this.sums = this.edges.map(() => relations.map(() => ({ seats: 0, paid: 0 })));
    this.edges.push(demand.horizonHours);
  }

  add({ client: { hoursBefore, relation, seats }, price }: Sale): void {
    const band = Math.min(this.sums.length - 1, lastAtOrBelow(this.edges, hoursBefore));
    const sum = this.sums[band][relation.index];
    sum.seats += seats;
    sum.paid += seats * price;
  }

  /** The earliest first. */
  bands(departures: number): LeadTime[] {
    const total = (sums: readonly { seats: number; paid: number }[], field: 'seats' | 'paid'): number =>
      sums.reduce((all, sum) => all + sum[field], 0);
    const meanFares = this.sums[0].map((_, relation) => {
      const sums = this.sums.map((band) => band[relation]);
      return total(sums, 'paid') / total(sums, 'seats') || 0;
    });
    const bands = this.sums.map((sums, i) => {
      const [seats, paid] = [total(sums, 'seats'), total(sums, 'paid')];
      const atMeanFares = sums.reduce((all, sum, relation) => all + sum.seats * meanFares[relation], 0);
      return {
        fromHours: this.edges[i + 1],
        toHours: this.edges[i],
        seats: seats / departures,
        fare: seats > 0 ? paid / seats : null,
        level: atMeanFares > 0 ? paid / atMeanFares : null,
      };
    });
    return bands.reverse();
  }
}
