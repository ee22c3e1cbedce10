// The offline phase. With η(s, r) the state after selling to relation r, and D(r) its popularity:
//
//   S(s, 0) = −cost(s)
//   S(s, k) = S(s, k−1) + Σ_r D(r) · gain_r( S(s, k−1) − S(η(s, r), k−1) )
//
// The continuous method solves dV/dλ = the same sum instead; S is its Euler scheme with steps of one client.
// In a market that changes, D and gain are those of the time at which λ clients are left.
import type { BookingPeriod } from './booking-period.ts';
import type { Kernel } from './kernel.ts';
import type { TableSummary } from './pricer.ts';

export interface Course {
  readonly booking: BookingPeriod;
  /** The demand factor, which turns clients into time. */
  readonly factor: number;
  readonly method: TableSummary['method'];
  /** Of one step's estimated error, in any state. */
  readonly stepTolerance: number;
  /** Replaces it once a step has been too long. */
  readonly waryTolerance?: number;
}

/** In clients. A step as short is taken whatever its error, which gets the solver past a jump in willingness. */
const SHORTEST_STEP = 0.02;
/** A leap costs as much as three single clients. */
const SHORTEST_LEAP = 4;

/** The current row of S or V, which moves on a step at a time. */
export class Recursion {
  static readonly ROWS = 5;

  clients = 0;
  /** How many clients the next step will try to cover. */
  private step = 1;
  private tolerance: number;
  readonly values: Float64Array;
  private readonly stage: Float64Array;
  private readonly rates: Float64Array[];
  private readonly kernel: Kernel;
  private readonly course: Course;
  /** How many single clients have just been added, whose rates are still at hand. */
  private singles = 0;

  constructor(kernel: Kernel, initial: Float64Array, course: Course) {
    this.kernel = kernel;
    this.course = course;
    this.tolerance = course.stepTolerance;
    this.values = kernel.row(initial);
    this.stage = kernel.row();
    this.rates = [kernel.row(), kernel.row(), kernel.row()];
  }

  /** One step, in this period and not past `limit`. The steps up to a limit are alike, so that none is a sliver. */
  advance(period: number, limit: number): void {
    const { booking, factor, method } = this.course;
    const turn = booking.turns.find((clients) => factor * clients > this.clients + SHORTEST_STEP) ?? limit / factor;
    const end = factor * turn < limit - SHORTEST_STEP ? factor * turn : limit;
    this.rates.unshift(...this.rates.splice(2));
    this.rate(this.rates[0], this.values, period, 0);
    for (;;) {
      const steps = Math.ceil((end - this.clients) / this.step - 1e-9) || 1;
      const even = (end - this.clients) / steps;
      const step = method === 'poisson' ? Math.ceil(even) : even;
      if (method === 'poisson' && step < SHORTEST_LEAP) {
        this.addClient();
        return;
      }
      if (!this.leap(period, step)) continue;
      this.clients = steps === 1 ? end : this.clients + step;
      return;
    }
  }

  private rate(target: Float64Array, values: Float64Array, period: number, ahead: number): void {
    const { booking, factor } = this.course;
    this.kernel.rates(target, values, booking.at((this.clients + ahead) / factor, period));
  }

  private addClient(): void {
    const [now, before, earlier] = this.rates;
    this.kernel.combine(this.values, this.values, [1, now]);
    this.clients++;
    this.step = 1;
    if (++this.singles < 3) return;
    // What `leap` would estimate as its error grows with the cube of its length.
    const error = this.kernel.largest(now, [-2, before], [1, earlier]) / 6;
    if (error * SHORTEST_LEAP ** 3 < 0.7 * this.tolerance) this.step = SHORTEST_LEAP;
  }

  /**
   * Shu and Osher's third-order scheme, whose distance from Heun's estimates its error. For S, the weights are instead
   * those that match `step` single clients to the third order. False if the step was too long.
   */
  private leap(period: number, step: number): boolean {
    const { kernel, values, stage } = this;
    const [first, second, third] = this.rates;
    const poisson = this.course.method === 'poisson';
    const single = poisson ? 1 / step : 0;
    const a = (1 - 2 * single) / (4 * (1 + single));
    const b = ((1 - single) * (1 - 2 * single)) / 6;
    const c = (2 * (1 - single * single)) / 3;
    this.singles = 0;
    kernel.combine(stage, values, [step, first]);
    this.rate(second, stage, period, step);
    kernel.combine(stage, values, [step * (0.5 - a), first], [step * a, second]);
    this.rate(third, stage, period, step / 2);
    const error = step * c * kernel.largest(third, [-0.5, first], [-0.5, second]);
    const fitting = step * Math.max(0.2, 0.85 * Math.cbrt(this.tolerance / error));
    const next = Math.min(fitting, Math.max(this.step, 2 * step));
    this.step = poisson ? Math.max(1, Math.floor(next)) : Math.max(SHORTEST_STEP, next);
    if (error > this.tolerance && step > SHORTEST_STEP * 1.001) {
      this.tolerance = this.course.waryTolerance ?? this.tolerance;
      return false;
    }
    kernel.combine(values, values, [step * (1 - b - c), first], [step * b, second], [step * c, third]);
    return true;
  }
}
