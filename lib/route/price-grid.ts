/** The prices that a route may charge: whole numbers of steps, less an offset. Prices are in major units. */
export class PriceGrid {
  readonly step: number;
  private readonly minorUnits: number;
  private readonly stepMinor: number;
  private readonly offsetMinor: number;

  constructor(scale: number, stepMinor: number, offsetMinor: number) {
    this.minorUnits = 10 ** scale;
    this.stepMinor = stepMinor;
    this.offsetMinor = offsetMinor;
    this.step = stepMinor / this.minorUnits;
  }

  /** Not rounded, but free of binary noise: an allowed price gives a whole number. */
  steps(price: number): number {
    const steps = (price * this.minorUnits + this.offsetMinor) / this.stepMinor;
    const whole = Math.floor(steps + 0.5);
    return Math.abs(steps - whole) <= 1e-12 + Math.abs(steps) * 1e-15 ? whole : steps;
  }

  price(steps: number): number {
    return (steps * this.stepMinor - this.offsetMinor) / this.minorUnits;
  }

  atMost(price: number): number {
    return this.price(Math.floor(this.steps(price)));
  }

  atLeast(price: number): number {
    return this.price(Math.ceil(this.steps(price)));
  }

  /** Halves round up, and no price rounds to nothing. */
  nearest(price: number): number {
    return this.price(Math.max(1, Math.floor(this.steps(price + this.step / 2))));
  }
}
