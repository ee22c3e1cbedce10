// What is known of a stored departure's demand: the hours in which clients could ask, and how many were expected.
import { HOUR_MS } from '../../common/time.ts';
import { type DeparturePlan, isClosed, startOf } from '../../sales/departures/departure.ts';
import type { LoggedQuote } from '../../sales/quotes/quote-log.ts';
import type { Interval, ObservedDeparture } from '../fit/history.ts';

/** A departure that was moved by no more than this has the same clients. */
const SAME_TIME_MS = HOUR_MS;

function saleEdges(departure: DeparturePlan): readonly number[] {
  const { placed, onSale, createdAt } = departure;
  if (placed !== undefined) return onSale;
  // Format 1 kept no such hours, but its questions were logged all the same.
  return onSale.length === 0 && isClosed(departure) ? [] : [createdAt, ...onSale.slice(1)];
}

function hoursOnSale(departure: DeparturePlan, quotes: readonly LoggedQuote[]): Interval[] {
  // It isn't kept when a departure got another time or route, but it had both by its first question under them.
  // Leaving that question out makes up for the silence before it.
  const wasMoved = (departure.placed ?? departure.incarnation) !== departure.incarnation;
  const since = wasMoved ? quotes.reduce((first, { quotedAt }) => Math.min(first, quotedAt + 1), Infinity) : 0;
  const edges = saleEdges(departure);
  return edges
    .flatMap((from, i) => (i % 2 ? [] : { from: Math.max(from, since), until: edges[i + 1] ?? Infinity }))
    .filter(({ from, until }) => from < until);
}

/** The mean over time of a factor that may have been changed: the higher it was, the more questions it got. */
const meanFactor = (quotes: readonly LoggedQuote[]): number =>
  quotes.length / quotes.reduce((sum, { demandFactor }) => sum + 1 / demandFactor, 0);

/**
 * A departure with its questions, once for each time that it has had. Only the present one has hours on sale, and
 * `stored` is undefined if it was deleted or has gone to another route. `ruleFactor` is that of today's rules.
 */
export function watchedDepartures(
  stored: DeparturePlan | undefined,
  quotes: readonly LoggedQuote[],
  ruleFactor: (departsAt: number) => number,
): { departure: ObservedDeparture; quotes: readonly LoggedQuote[] }[] {
  const start = stored ? startOf(stored) : Number.NaN;
  const byTime = new Map<number, LoggedQuote[]>(stored ? [[start, []]] : []);
  for (const quote of quotes) {
    const time = Math.abs(quote.departsAt - start) <= SAME_TIME_MS ? start : quote.departsAt;
    if (!byTime.get(time)?.push(quote)) byTime.set(time, [quote]);
  }
  return [...byTime].map(([departsAt, asked]) => ({
    departure: {
      departsAt,
      demandFactor: asked.length > 0 ? meanFactor(asked) : (stored?.settings.demandFactor ?? 1) * ruleFactor(departsAt),
      onSale: stored && departsAt === start ? hoursOnSale(stored, asked) : [],
    },
    quotes: asked,
  }));
}
