// The deterministic relaxation of what is left of a departure. With a bid price p on each leg, no lower than what a seat
// costs there, its dual is
//
//   Σ_legs (p − cost) · free seats  +  clients to come · Σ_r gain_r(Σ p over r's legs)
//
// A simulation minimises it about a million times, each from the last prices. So this is a few Newton steps on tabulated
// curves, where `solveRelaxation` is exact and a thousand times slower.
import { solveLinear, sumOverSharedLegs } from '../../pricing/convex.ts';
import type { Market } from '../../route/market.ts';
import type { Stretch } from '../stretches.ts';
import { SalesCurves } from './sales-curves.ts';

/** By how many seats a leg's expected sales may miss its free ones. */
const TOLERANCE = 0.02;
const MOST_STEPS = 40;
const MOST_HALVINGS = 12;

export interface Remainder {
  readonly stretch: number;
  readonly clients: number;
  readonly loads: readonly number[];
  /** For each leg, what one more seat sold there costs. */
  readonly costs: readonly number[];
}

export class Resolver {
  private readonly plan: Market;
  private readonly curves: SalesCurves;
  /** For each leg, its expected sales less its free seats, at the prices last tried. */
  private readonly excess: number[];
  /** By a trip's first and last leg, how fast its sales fall with the price. */
  private readonly falls: number[][];
  /** The sum of the prices before each stop. */
  private readonly before: number[];
  /** For each leg, the first one from there on that is full. */
  private readonly nextFull: number[];

  constructor(plan: Market, stretches: readonly Stretch[]) {
    const zeros = (length: number): number[] => Array.from({ length }, () => 0);
    this.plan = plan;
    this.curves = new SalesCurves(plan, stretches);
    this.excess = zeros(plan.legs + 1);
    this.falls = zeros(plan.legs).map(() => zeros(plan.legs));
    this.before = zeros(plan.legs + 1);
    this.nextFull = zeros(plan.legs);
  }

  /** Moves `prices` to the bid prices, and returns the profit that the relaxation expects from the clients to come. */
  solve(remainder: Remainder, prices: number[]): number {
    const { legs, seats } = this.plan;
    const { loads, costs } = remainder;
    for (let leg = legs - 1, full = legs; leg >= 0; leg--) {
      if (loads[leg] >= seats) full = leg;
      this.nextFull[leg] = full;
      prices[leg] = Math.max(prices[leg], costs[leg]);
    }
    let value = this.dual(remainder, prices);
    for (let round = 0; round < MOST_STEPS; round++) {
      const moving: number[] = [];
      let worst = 0;
      for (let leg = 0; leg < legs; leg++) {
        if (loads[leg] >= seats || (prices[leg] <= costs[leg] && this.excess[leg] <= 0)) continue;
        moving.push(leg);
        worst = Math.max(worst, Math.abs(this.excess[leg]));
      }
      if (worst <= TOLERANCE) break;
      const step = this.newtonStep(moving, worst);
      const [from, valueBefore] = [prices.slice(), value];
      for (let halvings = 0; value >= valueBefore; halvings++) {
        if (halvings > MOST_HALVINGS) return value;
        for (let i = 0; i < moving.length; i++) {
          prices[moving[i]] = Math.max(costs[moving[i]], from[moving[i]] + step[i] / (1 << halvings));
        }
        value = this.dual(remainder, prices);
      }
    }
    return value;
  }

  /** Also sets `excess` and `falls`. */
  private dual({ stretch, clients, loads, costs }: Remainder, prices: readonly number[]): number {
    const { plan, curves, excess, falls, before, nextFull } = this;
    for (let leg = 0; leg < plan.legs; leg++) {
      before[leg + 1] = before[leg] + prices[leg];
      excess[leg] = 0;
      for (let last = leg; last < plan.legs; last++) falls[leg][last] = 0;
    }
    let value = 0;
    for (const { index, firstLeg, endLeg } of plan.relations) {
      if (nextFull[firstLeg] < endLeg) continue;
      curves.read(stretch, index, before[endLeg] - before[firstLeg]);
      value += clients * curves.gain;
      excess[firstLeg] += clients * curves.seats;
      excess[endLeg] -= clients * curves.seats;
      falls[firstLeg][endLeg - 1] = clients * curves.fall;
    }
    for (let leg = 0, aboard = 0; leg < plan.legs; leg++) {
      const free = plan.seats - loads[leg];
      aboard += excess[leg];
      excess[leg] = aboard - free;
      value += (prices[leg] - costs[leg]) * free;
    }
    return value;
  }

  private newtonStep(moving: readonly number[], worst: number): number[] {
    const { plan, falls } = this;
    sumOverSharedLegs(falls);
    const hessian = moving.map((i) => moving.map((j) => falls[i][j]));
    // Where the curves are level there is no curvature, and this damping sets the length of the step.
    for (let i = 0; i < moving.length; i++) hessian[i][i] += (4 * worst) / plan.topPrice;
    return solveLinear(
      hessian,
      moving.map((leg) => this.excess[leg]),
    );
  }
}
