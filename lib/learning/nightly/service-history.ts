// A route's history as the service has it: the quote log, joined with the departures and their bookings.
import { toMajor } from '../../common/currency.ts';
import { fingerprint } from '../../common/fingerprint.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import { type Departure, startOf } from '../../sales/departures/departure.ts';
import { SALES_LIMITS } from '../../sales/limits.ts';
import type { LoggedQuote } from '../../sales/quotes/quote-log.ts';
import type { Services } from '../../sales/services.ts';
import { type History, HOUR_MS, type Observation, type ObservedDeparture } from '../fit/history.ts';
import { LOG_LIMITS } from '../log/format.ts';
import { judgeOf, visitDepartures } from '../log/outcome.ts';
import type { Progress } from './learn.ts';
import { LEARNING_LIMITS } from './limits.ts';

const DAY_MS = 24 * HOUR_MS;
const WEEK_MS = 7 * DAY_MS;
const QUOTES_A_PAGE = 4_000;
const DEPARTURES_A_PAGE = 50;

export interface HistoryRequest {
  readonly route: string;
  readonly market: Market;
  /** Of the questions, in epoch milliseconds. */
  readonly since: number;
  readonly soldSince?: History['soldSince'];
  readonly most?: Pick<Record<keyof typeof LEARNING_LIMITS, number>, 'quotes' | 'departures'>;
}

interface Asked {
  readonly quote: LoggedQuote;
  readonly relation: MarketRelation;
}

/** Whether a refit may have enough to go on. It reads no further than it must, so that a quiet night costs one page. */
export async function hasNewClients({ quoteLog }: Services, route: string, progress: Progress): Promise<boolean> {
  const query = { route, after: progress.learnedThrough + 1, limit: Math.min(2 * progress.awaited, QUOTES_A_PAGE) };
  const clients = new Set<string>();
  let [read, cursor] = [0, undefined as string | undefined];
  do {
    const { items, next } = await quoteLog.read({ ...query, cursor });
    for (const { shopper, departure, from, to, nonce } of items) {
      clients.add(shopper === undefined ? nonce : JSON.stringify([shopper, departure, from, to]));
    }
    read += items.length;
    cursor = next;
  } while (cursor !== undefined && clients.size < progress.awaited && read < LEARNING_LIMITS.quotes);
  return clients.size >= progress.awaited;
}

/** The newest questions about what the route sells, by departure, and the instant from which they are complete. */
async function newestQuestions({ quoteLog }: Services, request: HistoryRequest, now: number) {
  const { route, market, since, soldSince, most = LEARNING_LIMITS } = request;
  const after = Math.max(since, now - SALES_LIMITS.quoteLogDays * DAY_MS);
  const query = { route, after, before: now + 1, newestFirst: true, limit: QUOTES_A_PAGE };
  const byDeparture = new Map<string, Asked[]>();
  let [read, cursor] = [0, undefined as string | undefined];
  do {
    const { items, next } = await quoteLog.read({ ...query, cursor });
    for (const quote of items) {
      if (++read > most.quotes) return { byDeparture, from: quote.quotedAt };
      const relation = market.relation(quote.from ?? '', quote.to ?? '');
      if (!relation || quote.currency !== market.route.currency || quote.reason === 'departed') continue;
      if (quote.quotedAt < (soldSince?.[relation.index] ?? 0)) continue;
      if (!byDeparture.get(quote.departure)?.push({ quote, relation })) {
        byDeparture.set(quote.departure, [{ quote, relation }]);
      }
    }
    cursor = next;
  } while (cursor !== undefined);
  return { byDeparture, from: after };
}

/** The departures of a period, a week at a time from its end, so that a reader who stops early has the latest. */
async function* latestDepartures({ departures }: Services, route: string, from: number, until: number) {
  for (let before = until; before > from; before -= WEEK_MS) {
    const query = { route, after: Math.max(from, before - WEEK_MS), before, limit: DEPARTURES_A_PAGE };
    let cursor: string | undefined;
    do {
      const { items, next } = await departures.list({ ...query, cursor });
      yield items;
      cursor = next;
    } while (cursor !== undefined);
  }
}

/** `stored` is undefined for a deleted departure, which is known by its questions alone. */
function observedDeparture(stored: Departure | undefined, asked: readonly Asked[]): ObservedDeparture {
  const quotes = asked.map(({ quote }) => quote);
  const factors = quotes.reduce((sum, { demandFactor }) => sum + demandFactor, 0);
  return {
    departsAt: stored ? startOf(stored) : quotes[0].departsAt,
    demandFactor: quotes.length > 0 ? factors / quotes.length : (stored?.settings.demandFactor ?? 1),
    onSale: stored ? [{ from: stored.createdAt, until: Number.POSITIVE_INFINITY }] : [],
  };
}

export async function readHistory(services: Services, request: HistoryRequest): Promise<History> {
  const { route, market, most = LEARNING_LIMITS } = request;
  const now = services.now();
  const { byDeparture, from } = await newestQuestions(services, request, now);
  const observed = new Map<string, { departure: ObservedDeparture; observations: Observation[] }>();

  const observe = async (id: string, stored: Departure | undefined): Promise<void> => {
    const asked = byDeparture.get(id) ?? [];
    const departure = observedDeparture(stored, asked);
    const judge = await judgeOf(services, asked.length > 0 ? stored : undefined, now);
    const observations = asked.map(({ quote, relation }) => ({
      departure,
      quotedAt: quote.quotedAt,
      relation,
      seats: quote.seats,
      price: quote.priceMinor === undefined ? undefined : toMajor(quote.priceMinor, market.scale),
      // Also a bought quote waits for the end of its life. Buyers would otherwise be counted before those who decline.
      accepted: (quote.expiresAt ?? 0) > now ? undefined : judge(quote),
      shopper: quote.shopper === undefined ? undefined : fingerprint(quote.shopper),
    }));
    observed.set(id, { departure, observations });
  };

  let leadMs = market.demand.horizonHours * HOUR_MS;
  for (const asked of byDeparture.values()) {
    for (const { quote } of asked) leadMs = Math.max(leadMs, quote.departsAt - quote.quotedAt);
  }
  const until = now + Math.min(leadMs, LOG_LIMITS.leadDays * DAY_MS) + 1;
  for await (const page of latestDepartures(services, route, from, until)) {
    await Promise.all(page.slice(0, most.departures - observed.size).map((stored) => observe(stored.id, stored)));
    if (observed.size >= most.departures) break;
  }
  // Deleted ones, those under way when the history begins, and those that the list doesn't show yet.
  const unlisted = [...byDeparture.keys()].filter((id) => !observed.has(id));
  await visitDepartures(services, unlisted.slice(0, most.departures - observed.size), (id, stored) =>
    observe(id, stored?.settings.route === route ? stored : undefined),
  );

  const inOrder = [...observed].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, one]) => one);
  return {
    observations: inOrder.flatMap(({ observations }) => observations),
    departures: inOrder.map(({ departure }) => departure),
    from,
    until: now,
    soldSince: request.soldSince,
    salesOnly: false,
    seatsKnown: true,
  };
}
