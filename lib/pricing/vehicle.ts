import type { Market, Span } from '../route/market.ts';
import { type Automaton, NO_STATE } from './automaton.ts';

interface Rules {
  readonly capacity: number;
  /** For each leg, the segment that holds it; none if each leg stands alone. */
  readonly segments?: readonly Span[];
  readonly automaton?: Automaton;
}

/** One departure's occupancy while tickets are sold: what still fits, and what running it costs. */
export class Vehicle {
  /** The seats sold on each leg. */
  readonly loads: number[];
  /** The seats that count as taken on each leg: with segments, a ticket takes whole ones. */
  readonly taken: number[];
  readonly capacity: number;
  /** Of the written automaton, if there is one. */
  state: number;
  empty = true;
  private readonly market: Market;
  private readonly segments?: readonly Span[];
  private readonly automaton?: Automaton;

  constructor(market: Market, { capacity, segments, automaton }: Rules) {
    this.market = market;
    this.capacity = capacity;
    this.segments = segments;
    this.automaton = automaton;
    this.loads = new Array<number>(market.legs).fill(0);
    this.taken = segments ? [...this.loads] : this.loads;
    this.state = automaton?.initial ?? NO_STATE;
  }

  fits(span: Span, seats: number): boolean {
    const most = this.capacity - seats;
    // A segment's legs all count the same seats, so the ticket's own legs speak for the whole of it.
    for (let leg = span.firstLeg; leg < span.endLeg; leg++) if (this.taken[leg] > most) return false;
    return this.automaton?.after(this.state, span, seats) !== NO_STATE;
  }

  /** Takes the seats. Without room it changes nothing, and answers false. */
  sell(span: Span, seats: number): boolean {
    if (!this.fits(span, seats)) return false;
    for (let leg = span.firstLeg; leg < span.endLeg; leg++) this.loads[leg] += seats;
    if (this.segments) {
      const { firstLeg, endLeg } = this.taking(span);
      for (let leg = firstLeg; leg < endLeg; leg++) this.taken[leg] += seats;
    }
    if (this.automaton) this.state = this.automaton.after(this.state, span, seats);
    this.empty = false;
    return true;
  }

  /** Of running the vehicle as it is now. */
  cost(): number {
    if (this.automaton) return this.automaton.costs[this.state];
    const { fixed = 0, dispatch = 0 } = this.market.route.vehicle.cost ?? {};
    return this.taken.reduce(
      (sum, load, leg) => sum + this.market.legCost(leg, load),
      fixed + (this.empty ? 0 : dispatch),
    );
  }

  /** By how much a sale that fits would raise `cost()`. */
  addedCost(span: Span, seats: number): number {
    const { automaton, market, taken } = this;
    if (automaton) return automaton.costs[automaton.after(this.state, span, seats)] - automaton.costs[this.state];
    let added = this.empty ? (market.route.vehicle.cost?.dispatch ?? 0) : 0;
    if (!market.route.vehicle.cost?.legs) return added;
    const { firstLeg, endLeg } = this.taking(span);
    for (let leg = firstLeg; leg < endLeg; leg++) {
      added += market.legCost(leg, taken[leg] + seats) - market.legCost(leg, taken[leg]);
    }
    return added;
  }

  /** The legs on which a ticket takes seats. */
  taking(span: Span): Span {
    const { segments } = this;
    return segments ? { firstLeg: segments[span.firstLeg].firstLeg, endLeg: segments[span.endLeg - 1].endLeg } : span;
  }
}
