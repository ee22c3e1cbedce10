import type { DemandPoint } from './schema.ts';
import { lastAtOrBelow } from './search.ts';

/** The rate at which clients ask, by hours before departure, and its integral. */
export class DemandCurve {
  /** When the first client may ask. */
  readonly horizonHours: number;
  /** The expected clients of a whole departure. */
  readonly total: number;
  private readonly hours: number[];
  private readonly rates: number[];
  private readonly clients: number[] = [0];

  constructor(points: readonly DemandPoint[]) {
    const sorted = points.toSorted((a, b) => a.hoursBefore - b.hoursBefore);
    if (sorted[0].hoursBefore > 0) sorted.unshift({ hoursBefore: 0, perHour: sorted[0].perHour });
    this.hours = sorted.map((point) => point.hoursBefore);
    this.rates = sorted.map((point) => point.perHour);
    for (let i = 1; i < sorted.length; i++) {
      const area = ((this.hours[i] - this.hours[i - 1]) * (this.rates[i] + this.rates[i - 1])) / 2;
      this.clients.push(this.clients[i - 1] + area);
    }
    this.horizonHours = this.hours[sorted.length - 1];
    this.total = this.clients[sorted.length - 1];
  }

  perHour(hoursBefore: number): number {
    if (hoursBefore < 0 || hoursBefore > this.horizonHours) return 0;
    const i = lastAtOrBelow(this.hours, hoursBefore);
    return this.rates[i] + this.slope(i) * (hoursBefore - this.hours[i]);
  }

  /** The clients still expected with this many hours left. */
  clientsLeft(hoursBefore: number): number {
    if (hoursBefore <= 0) return 0;
    if (hoursBefore >= this.horizonHours) return this.total;
    const i = lastAtOrBelow(this.hours, hoursBefore);
    const span = hoursBefore - this.hours[i];
    return this.clients[i] + span * (this.rates[i] + (this.slope(i) * span) / 2);
  }

  /** The inverse of `clientsLeft`. */
  hoursWhenLeft(clients: number): number {
    if (clients >= this.total) return this.horizonHours;
    const i = lastAtOrBelow(this.clients, clients);
    const rest = clients - this.clients[i];
    if (rest <= 0) return this.hours[i];
    // The root of the quadratic in the form that stays exact when the slope is 0.
    const root = Math.sqrt(Math.max(0, this.rates[i] ** 2 + 2 * this.slope(i) * rest));
    return this.hours[i] + (2 * rest) / (this.rates[i] + root);
  }

  private slope(i: number): number {
    return i + 1 < this.hours.length ? (this.rates[i + 1] - this.rates[i]) / (this.hours[i + 1] - this.hours[i]) : 0;
  }
}
