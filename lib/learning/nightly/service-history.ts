// A route's history as the service has it: the quote log, joined with the departures and their bookings.
import { toMajor } from '../../common/currency.ts';
import { fingerprint } from '../../common/fingerprint.ts';
import { DAY_MS, HOUR_MS } from '../../common/time.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import type { Departure } from '../../sales/departures/departure.ts';
import { SALES_LIMITS } from '../../sales/limits.ts';
import type { LoggedQuote } from '../../sales/quotes/quote-log.ts';
import type { Services } from '../../sales/services.ts';
import type { History, Observation, ObservedDeparture } from '../fit/history.ts';
import { answerOf, LOG_LIMITS } from '../log/format.ts';
import { Judge, rivalDepartures } from '../log/outcome.ts';
import type { Progress } from './learn.ts';
import { LEARNING_LIMITS } from './limits.ts';
import { watchedDepartures } from './watched.ts';

const WEEK_MS = 7 * DAY_MS;
const QUOTES_A_PAGE = { history: 4_000, glance: 400 };
const DEPARTURES_A_PAGE = 50;

export interface HistoryRequest {
  readonly route: string;
  readonly market: Market;
  /** Of the questions, in epoch milliseconds. */
  readonly since: number;
  readonly soldSince?: History['soldSince'];
  readonly most?: Pick<Record<keyof typeof LEARNING_LIMITS, number>, 'quotes' | 'departures'>;
}

/** Undefined for a question that tells nothing of this route's clients. */
function relationOf(market: Market, { from = '', to = '', currency, reason }: LoggedQuote): MarketRelation | undefined {
  return currency === market.route.currency && reason !== 'departed' ? market.relation(from, to) : undefined;
}

/** Whether a refit may have enough to go on. It reads no further than it must, so that a quiet night costs one page. */
export async function hasNewClients(
  { quoteLog }: Services,
  { route, market, learnedThrough, awaited }: Pick<HistoryRequest, 'route' | 'market'> & Progress,
): Promise<boolean> {
  const query = { route, after: learnedThrough + 1, limit: QUOTES_A_PAGE.glance };
  // Each search that has a shopper's last word on some trip may be a client.
  const lastSearches = new Map<string, string>();
  const hasEnough = (): boolean => new Set(lastSearches.values()).size >= awaited;
  let [read, cursor] = [0, undefined as string | undefined];
  do {
    const { items, next } = await quoteLog.read({ ...query, cursor });
    for (const quote of items) {
      const { nonce, search = nonce, shopper = nonce, departure, from, to } = quote;
      if (quote.aside || !relationOf(market, quote)) continue;
      lastSearches.set(JSON.stringify([shopper, departure, from, to]), search);
    }
    read += items.length;
    cursor = next;
  } while (cursor !== undefined && !hasEnough() && read < LEARNING_LIMITS.quotes);
  // A crawler's questions must not hide for ever the clients behind them.
  return hasEnough() || cursor !== undefined;
}

/** The newest questions about what the route sells, by departure, and the instant from which they are complete. */
async function newestQuestions({ quoteLog }: Services, request: HistoryRequest, now: number) {
  const { route, market, since, soldSince, most = LEARNING_LIMITS } = request;
  const after = Math.max(since, now - SALES_LIMITS.quoteLogDays * DAY_MS);
  const query = { route, after, before: now + 1, newestFirst: true, limit: QUOTES_A_PAGE.history };
  const byDeparture = new Map<string, LoggedQuote[]>();
  let [read, cursor] = [0, undefined as string | undefined];
  do {
    const { items, next } = await quoteLog.read({ ...query, cursor });
    for (const quote of items) {
      if (++read > most.quotes) return { byDeparture, from: quote.quotedAt };
      const relation = relationOf(market, quote);
      if (!relation || quote.quotedAt < (soldSince?.[relation.index] ?? 0)) continue;
      if (!byDeparture.get(quote.departure)?.push(quote)) byDeparture.set(quote.departure, [quote]);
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

const idOf = (text: string | undefined): number | undefined => (text === undefined ? undefined : fingerprint(text));

export async function readHistory(services: Services, request: HistoryRequest): Promise<History> {
  const { route, market, soldSince, most = LEARNING_LIMITS } = request;
  const now = services.now();
  const { byDeparture, from } = await newestQuestions(services, request, now);
  const questions = [...byDeparture.values()].flat();
  const [judge, rules] = [new Judge(services, now), await services.network.rules()];
  const ruleFactor = (departsAt: number): number => rules.for(route, market.route.timeZone, departsAt).demandFactor;
  const watched = new Map<string, ReturnType<typeof watchedDepartures>>();
  const watch = (id: string, stored?: Departure): void => {
    const own = stored?.settings.route === route ? stored : undefined;
    watched.set(id, watchedDepartures(own, byDeparture.get(id) ?? [], ruleFactor));
  };

  const leadMs = questions.reduce(
    (longest, { departsAt, quotedAt }) => Math.max(longest, departsAt - quotedAt),
    market.demand.horizonHours * HOUR_MS,
  );
  const until = now + Math.min(leadMs, LOG_LIMITS.leadDays * DAY_MS) + 1;
  for await (const page of latestDepartures(services, route, from, until)) {
    const kept = page.slice(0, most.departures - watched.size);
    await Promise.all(kept.filter(({ id }) => byDeparture.has(id)).map((stored) => judge.note(stored.id, stored)));
    for (const stored of kept) watch(stored.id, stored);
    if (watched.size >= most.departures) break;
  }
  // Deleted and rerouted ones, those under way when the history begins, and those that the list doesn't show yet.
  await judge.read(byDeparture.keys(), most.departures - watched.size, watch);
  await judge.read(rivalDepartures(questions), most.departures);

  const observe = (departure: ObservedDeparture, quote: LoggedQuote): Observation => ({
    departure,
    quotedAt: quote.quotedAt,
    relation: relationOf(market, quote) as MarketRelation,
    seats: quote.seats,
    price: quote.priceMinor === undefined ? undefined : toMajor(quote.priceMinor, market.scale),
    // Also a bought quote waits for the end of its life. Buyers would otherwise be counted before those who decline.
    ...answerOf((quote.expiresAt ?? 0) > now ? 'pending' : judge.outcomeOf(quote)),
    shopper: idOf(quote.shopper),
    search: idOf(quote.search),
  });
  const inOrder = [...watched].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, times]) => times);
  return {
    observations: inOrder.flatMap(({ departure, quotes }) => quotes.map((quote) => observe(departure, quote))),
    departures: inOrder.map(({ departure }) => departure),
    ...{ from, until: now, soldSince, salesOnly: false, seatsKnown: true },
  };
}
