import { HOUR_MS } from '../common/time.ts';
import { priceAcceptedBy } from '../route/acceptance.ts';
import { localTime } from '../route/local-time.ts';
import type { Market, MarketRelation } from '../route/market.ts';
import { lastAtOrBelow } from '../route/search.ts';
import { drawGamma, seededRandom } from './random.ts';
import { mean } from './statistics.ts';

export interface Client {
  readonly hoursBefore: number;
  readonly relation: MarketRelation;
  readonly seats: number;
  /** The client buys at any price per seat up to this; −1 if at none, not even 0. */
  readonly willingToPay: number;
}

export interface Departure {
  /** In milliseconds. Without it, `weekdays` and `hours` don't apply. */
  readonly departsAt?: number;
  /** The true one, chance included. Only a seller who is told knows it. */
  readonly demandFactor: number;
  readonly clients: readonly Client[];
}

/** A week in which no clock changes. */
const WEEK_START = Date.UTC(2024, 0, 8);

function sampler<Item extends { share: number }>(items: readonly Item[]): (uniform: number) => Item {
  const likely = items.filter((item) => item.share > 0);
  const starts = [0];
  for (const { share } of likely.slice(0, -1)) starts.push(starts[starts.length - 1] + share);
  return (uniform) => likely[lastAtOrBelow(starts, uniform)];
}

/** One departure's clients in order of arrival, at exactly this demand factor. No price changes them. */
export function* arrivals(market: Market, random: () => number, demandFactor: number): Generator<Client> {
  let period = market.relations;
  let pickRelation = sampler(period);
  const pickParty = sampler(market.parties);
  // Counted in expected clients instead of hours, arrivals are a Poisson process of constant rate.
  const wait = (): number => -Math.log(1 - random()) / demandFactor;
  for (let left = market.demand.total - wait(); left > 0; left -= wait()) {
    const hoursBefore = market.demand.hoursWhenLeft(left);
    const now = market.relationsAt(hoursBefore);
    if (now !== period) [period, pickRelation] = [now, sampler(now)];
    const { index, acceptance } = pickRelation(random());
    const { seats } = pickParty(random());
    const rank = 1 - random();
    const willingToPay =
      rank > acceptance[0].probability ? -1 : market.willingness(hoursBefore) * priceAcceptedBy(acceptance, rank);
    yield { hoursBefore, relation: market.relations[index], seats, willingToPay };
  }
}

export function drawClients(market: Market, random: () => number, demandFactor = 1): Client[] {
  return [...arrivals(market, random, demandFactor)];
}

/** The demand factor that a route expects of a departure, by its weekday and hour. */
export function expectedFactor(market: Market, departsAt?: number): number {
  return departsAt === undefined ? 1 : market.calendarFactor(departsAt);
}

/** That factor times the departure's luck, by `demandSpread`. */
export function drawDemandFactor(market: Market, random: () => number, departsAt?: number): number {
  return expectedFactor(market, departsAt) * drawGamma(market.route.demandSpread ?? 0, random);
}

/** A departure whose demand is `demandFactor`, times that of its weekday and hour, times its luck by `demandSpread`. */
export function drawDeparture(
  market: Market,
  random: () => number,
  { departsAt, demandFactor: known = 1 }: Partial<Omit<Departure, 'clients'>> = {},
): Departure {
  const demandFactor = known * drawDemandFactor(market, random, departsAt);
  return { departsAt, demandFactor, clients: drawClients(market, random, demandFactor) };
}

/** The starts of a week's departures: on every day, at each hour that one of the routes lists, or else at noon. */
export function weekOfStarts(...markets: readonly [Market, ...Market[]]): readonly number[] {
  const listed = markets.flatMap(({ route }) => Object.keys(route.hours ?? {}).map(Number));
  const hours = listed.length > 0 ? listed : [12];
  const week = Array.from({ length: 7 * 24 }, (_, hour) => WEEK_START + hour * HOUR_MS);
  return week.filter((instant) => hours.includes(localTime(markets[0].route.timeZone, instant).hour));
}

/** The clients expected of a departure at one of `starts`. */
export function meanClients(market: Market, starts = weekOfStarts(market)): number {
  return market.demand.total * mean(Float64Array.from(starts, (start) => market.calendarFactor(start)));
}

/** Seeded departures without end, each at one of `starts`, drawn at random. */
export function departureStream(
  market: Market,
  seed: number,
  { demandFactor = 1, starts = weekOfStarts(market) }: { demandFactor?: number; starts?: readonly number[] } = {},
): () => Departure {
  // The starts have a stream of their own, so that they change no client of a route that ignores them.
  const [random, randomStart] = [seededRandom(seed), seededRandom(seed, 1)];
  return () => {
    const departsAt = starts[Math.floor(randomStart() * starts.length)];
    return drawDeparture(market, random, { departsAt, demandFactor });
  };
}
