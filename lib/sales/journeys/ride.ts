import { InputError } from '../../common/input-error.ts';
import { MINUTE_MS } from '../../common/time.ts';
import type { Stretch } from '../../network/connections.ts';
import type { Priced } from '../quotes/quote.ts';

export function tooManyRides(): InputError {
  return new InputError('there are too many rides to compare; ask for a shorter period, or with `maxChanges` 0');
}

/** Epoch milliseconds, both included. */
export interface Bounds {
  readonly earliest: number;
  readonly latest: number;
}

const exactly = (instant: string): Bounds => ({ earliest: Date.parse(instant), latest: Date.parse(instant) });

/** A stretch of one departure. Until that has been read, its times are known only within those of its route's. */
export class Ride {
  boards: Bounds;
  arrives: Bounds;
  priced?: Priced;
  /** It has left, or it is not what the lists said. */
  isGone = false;

  constructor(
    readonly departure: string,
    startsAt: number,
    readonly stretch: Stretch,
  ) {
    const { firstLeg, endLeg, line } = stretch;
    const { least, most } = line.times;
    const after = (minutes: number): number => startsAt + Math.round(minutes * MINUTE_MS);
    this.boards = { earliest: after(least.minutes[firstLeg]), latest: after(most.minutes[firstLeg]) };
    this.arrives = { earliest: after(least.arrivals[endLeg]), latest: after(most.arrivals[endLeg]) };
  }

  get mayBeOnSale(): boolean {
    return this.priced?.answer.available !== false;
  }

  learn(priced: Priced | undefined): void {
    const { ride, answer } = priced ?? {};
    this.priced = priced;
    this.isGone = !ride || (answer?.available === false && answer.reason === 'departed');
    if (!ride) return;
    this.boards = exactly(ride.boardsAt);
    this.arrives = exactly(ride.arrivesAt);
  }
}
