// The offline phase. With η(s, r) the state after selling to relation r, and D(r) its popularity:
//
//   S(s, 0) = −cost(s)
//   S(s, k) = S(s, k−1) + Σ_r D(r) · gain_r( S(s, k−1) − S(η(s, r), k−1) )
//
// The continuous method solves dV/dλ = the same sum instead; S is its Euler scheme with steps of one client.
import { Kernel } from './kernel.ts';
import type { Model } from './model.ts';
import type { TableSummary } from './pricer.ts';

/** The current row of S or V, which moves on a step at a time. */
export class Recursion {
  clients = 0;
  values: Float64Array;
  private spare: Float64Array;
  private readonly kernel: Kernel;
  private readonly continuous: boolean;
  private readonly salesRate: number;

  constructor(model: Model, method: TableSummary['method']) {
    this.continuous = method === 'continuous';
    this.salesRate = Math.max(model.salesRate, 0.05);
    this.kernel = new Kernel(model, this.continuous ? 3 : 2);
    [this.values, this.spare] = this.kernel.rows;
    this.values.set(model.initial);
  }

  /** In clients. The continuous method takes shorter steps near 0, where the values bend most. */
  get stepSize(): number {
    return this.continuous ? Math.min(1, 0.05 + (this.salesRate * this.clients) / 30) / this.salesRate : 1;
  }

  advance(): void {
    if (this.continuous) {
      this.integrate();
      return;
    }
    this.kernel.step(this.spare, this.values, 1);
    [this.values, this.spare] = [this.spare, this.values];
    this.clients++;
  }

  /**
   * Shu and Osher's third-order scheme. It averages Euler steps, so like S it never overshoots while a step expects at
   * most one sale.
   */
  private integrate(): void {
    const { kernel, values, spare: stage, stepSize: step } = this;
    const stepped = kernel.rows[2];
    kernel.step(stage, values, step);
    kernel.step(stepped, stage, step);
    kernel.combine(stage, 3 / 4, values, 1 / 4, stepped);
    kernel.step(stepped, stage, step);
    kernel.combine(values, 1 / 3, values, 2 / 3, stepped);
    this.clients += step;
  }
}
