import { InputError, show } from '../../common/input-error.ts';
import { someOf } from '../lists.ts';

export interface Skipped {
  readonly trip: string;
  readonly reason: string;
}

const MOST_TRIPS_NAMED = 3;

/** What reading a whole feed has to say. A remark that many trips share is made once. */
export class Report {
  readonly skipped: Skipped[] = [];
  private readonly tripsByRemark = new Map<string, Set<string>>();
  private trips: readonly string[] = [];

  readonly remark = (text: string): void => {
    const trips = this.tripsByRemark.get(text) ?? new Set();
    for (const trip of this.trips) trips.add(trip);
    this.tripsByRemark.set(text, trips);
  };

  /** Runs `work`, whose remarks are about these trips. Bad input skips them, and gives undefined. */
  async about<Result>(trips: readonly string[], work: () => Promise<Result> | Result): Promise<Result | undefined> {
    this.trips = trips;
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const trip of trips) this.skipped.push({ trip, reason: error.message.split('\n')[0] });
      return undefined;
    } finally {
      this.trips = [];
    }
  }

  get remarks(): string[] {
    return [...this.tripsByRemark].map(([text, trips]) => {
      const named = someOf([...trips].map(show), MOST_TRIPS_NAMED);
      return trips.size === 0 ? text : `${text} (${trips.size === 1 ? 'Trip' : 'Trips'} ${named}.)`;
    });
  }
}
