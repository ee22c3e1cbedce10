import { isCurrency } from '../../common/currency.ts';
import type { Feed } from '../feed.ts';
import type { Halt, Journey } from '../halts.ts';
import { priceOf, type Ride, type Scope, type Tariff, type Ticket, usualOf } from './tariff.ts';
import { readFaresV1 } from './v1.ts';
import { readFaresV2 } from './v2.ts';

/** A trip's halts, and the journeys between them that are sold. */
export interface Course {
  readonly halts: readonly Halt[];
  readonly journeys: readonly Journey[];
}

/** One ride, or several where the vehicle goes on as another line. */
function ridesOf(halts: readonly Halt[], { from, to }: Journey): Ride[] {
  const rides: Ride[] = [];
  for (let first = from.index, end = first + 1; end <= to.index; end++) {
    if (end < to.index && halts[end].line === halts[first].line) continue;
    rides.push({ line: halts[first].line, places: halts.slice(first, end + 1).map(({ place }) => place) });
    first = end;
  }
  return rides;
}

/** The fares that a feed has for some of its trips. */
export class FeedFares {
  private constructor(
    private readonly feed: Feed,
    /** In order of precedence. */
    private readonly tariffs: readonly Tariff[],
  ) {}

  static async read(feed: Feed, courses: readonly Course[]): Promise<FeedFares> {
    const halts = courses.flatMap((course) => course.halts);
    const scope: Scope = {
      lines: new Set(halts.map(({ line }) => line)),
      places: new Set(halts.map(({ place }) => place)),
    };
    const v2 = feed.has('fare_leg_rules.txt') ? [await readFaresV2(feed, scope)] : [];
    return new FeedFares(feed, [...v2, await readFaresV1(feed, scope)]);
  }

  /** In which the course's agency charges, on this line or on another. */
  currencies(course: Course): string[] {
    const written = [...new Set(this.tariffs.flatMap((tariff) => tariff.currencies(course.halts[0].line)))];
    // Pricing in a misspelt currency throws, with the ticket's line, if that ticket is for this course.
    for (const code of written) if (!isCurrency(code)) this.prices(course, code);
    return written.filter(isCurrency).sort();
  }

  /** Of each journey. The two kinds of fares are never mixed: the first that has any for the course counts. */
  prices({ halts, journeys }: Course, currency: string): (number | undefined)[] {
    // A free ticket says nothing of what clients would pay.
    const accepts = (ticket: Ticket): boolean => ticket.currency === currency && priceOf(ticket) > 0;
    const cheapest = (tariff: Tariff, ride: Ride): number =>
      Math.min(
        ...tariff.ticketsFor(ride, accepts).map((tickets) => usualOf(tickets, (text) => this.feed.remark(text))),
      );
    for (const tariff of this.tariffs) {
      const sums = journeys.map((journey) =>
        ridesOf(halts, journey).reduce((sum, ride) => sum + cheapest(tariff, ride), 0),
      );
      if (sums.some(Number.isFinite)) return sums.map((sum) => (Number.isFinite(sum) ? sum : undefined));
    }
    return journeys.map(() => undefined);
  }
}
