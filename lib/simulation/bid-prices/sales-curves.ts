import { searchAt } from '../../pricing/best-price.ts';
import type { Market } from '../../route/market.ts';
import type { Stretch } from '../stretches.ts';

const CELLS = 64;
const POINTS = CELLS + 1;

/**
 * For each stretch and relation: the seats that one client, of all who ask from that stretch on, buys there at the best
 * prices, by the value put on a seat. They are linear between points, and the gain is their integral.
 */
export class SalesCurves {
  /** What `read` found. `fall` is the fall in `seats` for each unit of a seat's value. */
  seats = 0;
  fall = 0;
  gain = 0;
  private readonly relations: number;
  private readonly cellWidths: Float64Array;
  private readonly sales: Float64Array;
  private readonly gains: Float64Array;

  constructor(plan: Market, stretches: readonly Stretch[]) {
    this.relations = plan.relations.length;
    this.cellWidths = new Float64Array(this.relations);
    this.sales = new Float64Array(stretches.length * this.relations * POINTS);
    this.gains = new Float64Array(this.sales.length);
    for (const relation of plan.relations) {
      const { index, costPerSeat } = relation;
      const searches = stretches.map(({ hoursBefore }) => searchAt(plan, relation, hoursBefore));
      const width = Math.max(0, ...searches.map(({ highestPrice = 0 }) => highestPrice - costPerSeat)) / CELLS;
      this.cellWidths[index] = width;
      const sums = new Float64Array(POINTS);
      for (const [i, { hoursBefore, share, shareLater }] of stretches.entries()) {
        const asked = share * plan.relationsAt(hoursBefore)[index].share * plan.seatsPerClient;
        const row = (i * this.relations + index) * POINTS;
        for (let at = CELLS - 1; at >= 0; at--) {
          sums[at] += asked * (searches[i].best(costPerSeat + at * width)?.probability ?? 0);
          this.sales[row + at] = sums[at] / (shareLater + share);
          this.gains[row + at] =
            this.gains[row + at + 1] + (width * (this.sales[row + at] + this.sales[row + at + 1])) / 2;
        }
      }
    }
  }

  read(stretch: number, relation: number, seatValue: number): void {
    const width = this.cellWidths[relation];
    const place = seatValue / width;
    if (!(place < CELLS)) {
      this.seats = this.fall = this.gain = 0;
      return;
    }
    const cell = Math.floor(place);
    const at = (stretch * this.relations + relation) * POINTS + cell;
    const [next, rest] = [this.sales[at + 1], (cell + 1 - place) * width];
    this.fall = (this.sales[at] - next) / width;
    this.seats = next + this.fall * rest;
    this.gain = this.gains[at + 1] + (rest * (this.seats + next)) / 2;
  }
}
