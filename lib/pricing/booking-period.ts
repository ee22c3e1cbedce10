// The booking period as the solver walks it: back from the departure, counted in the route's expected clients.
import type { Market, MarketRelation } from '../route/market.ts';
import { lastAtOrBelow } from '../route/search.ts';
import { PriceSearch } from './best-price.ts';

/** The clients of one period, if their willingness were just this. Any other is a blend of the two samples around it. */
export interface Sample {
  readonly willingness: number;
  /** By relation. */
  readonly searches: readonly PriceSearch[];
  /** Of all the route's clients. */
  share: number;
}

/** A time in which no relation's popularity or profile changes. */
export interface Period {
  /** The expected clients left when it begins. The earliest has no beginning. */
  readonly upTo: number;
  readonly relations: readonly MarketRelation[];
  /** By rising willingness. */
  readonly samples: readonly Sample[];
}

export interface Moment {
  readonly period: number;
  readonly willingness: number;
  /** The sample at or below it, and the weight of the next. */
  readonly sample: number;
  readonly towardNext: number;
}

interface Outline {
  readonly upTo: number;
  readonly hoursBefore: number;
  readonly willingness: readonly number[];
}

const MOST_SAMPLES = 48;
const MEAN_GAIN_CELLS = 256;
/** By how much the logarithm of willingness may wander before the solver must stop and look. */
const MOST_UNSEEN_CHANGE = 0.2;

/** The periods in which anyone asks, each with values of willingness that are at most `ratio` apart. */
export function outlinePeriods(market: Market, ratio: number): Outline[] {
  const { demand, route, periodEdges } = market;
  const least = 1e-9 * demand.total;
  const edges = periodEdges.filter((hours, i) => {
    const clients = demand.clientsLeft(hours);
    return clients - demand.clientsLeft(periodEdges[i - 1] ?? 0) > least && demand.total - clients > least;
  });
  return [...edges, demand.horizonHours].map((from, i) => {
    const to = edges[i - 1] ?? 0;
    const within = (route.willingness ?? []).filter(({ hoursBefore }) => hoursBefore > to && hoursBefore < from);
    const factors = [market.willingness(from), market.willingness(to), ...within.map(({ factor }) => factor)];
    const [low, high] = [Math.min(...factors), Math.max(...factors)];
    const gaps = Math.min(MOST_SAMPLES, Math.ceil(Math.log(high / low) / Math.log(ratio) - 1e-9));
    return {
      upTo: i < edges.length ? demand.clientsLeft(from) : Number.POSITIVE_INFINITY,
      hoursBefore: demand.hoursWhenLeft((demand.clientsLeft(from) + demand.clientsLeft(to)) / 2),
      willingness: [...Array.from({ length: gaps }, (_, j) => low * (high / low) ** (j / gaps)), high],
    };
  });
}

/** The expected clients left at points of `willingness` that one step must not leap over. */
export function turnsOf({ route, demand }: Market): number[] {
  const points = (route.willingness ?? []).toSorted((a, b) => a.hoursBefore - b.hoursBefore);
  const turns: number[] = [];
  for (let i = 1, unseen = 0; i < points.length && points[i].hoursBefore < demand.horizonHours; i++) {
    unseen += Math.abs(Math.log(points[i].factor / points[i - 1].factor));
    if (unseen < MOST_UNSEEN_CHANGE || i === points.length - 1) continue;
    turns.push(demand.clientsLeft(points[i].hoursBefore));
    unseen = 0;
  }
  return turns;
}

export class BookingPeriod {
  /** From the departure back. A market that doesn't change has one, with one sample. */
  readonly periods: readonly Period[];
  readonly turns: readonly number[];
  private readonly market: Market;
  private readonly meanGains: ((price: number) => number)[] = [];
  private readonly sampled: readonly (readonly number[])[];

  constructor(market: Market, ratio: number) {
    const outlines = outlinePeriods(market, ratio);
    this.market = market;
    this.turns = turnsOf(market);
    this.sampled = outlines.map(({ willingness }) => willingness);
    this.periods = outlines.map(({ upTo, hoursBefore, willingness: factors }) => {
      const relations = market.relationsAt(hoursBefore);
      const samples = factors.map((willingness) => ({
        willingness,
        searches: relations.map((relation) => new PriceSearch(market, relation, {}, willingness)),
        share: 0,
      }));
      return { upTo, relations, samples };
    });
    const { total } = market.demand;
    for (const [period, { upTo, samples }] of this.periods.entries()) {
      const from = this.periods[period - 1]?.upTo ?? 0;
      const points = samples.length > 1 ? 512 : 1;
      const clients = (Math.min(upTo, total) - from) / points;
      const share = total > 0 ? clients / total : 1 / points;
      for (let i = 0; i < points; i++) {
        const { sample, towardNext } = this.at(from + (i + 0.5) * clients, period);
        samples[sample].share += share * (1 - towardNext);
        if (towardNext > 0) samples[sample + 1].share += share * towardNext;
      }
    }
  }

  /** With so many expected clients left. At the edge of two periods, `period` says which is meant. */
  at(clients: number, period = this.periods.findIndex(({ upTo }) => clients <= upTo)): Moment {
    const sampled = this.sampled[period];
    const then = this.market.willingness(this.market.demand.hoursWhenLeft(clients));
    const willingness = Math.max(sampled[0], Math.min(sampled[sampled.length - 1], then));
    const sample = lastAtOrBelow(sampled, willingness);
    const above = willingness - sampled[sample];
    return { period, willingness, sample, towardNext: above && above / (sampled[sample + 1] - sampled[sample]) };
  }

  /** Each way in which a client may ask for this relation, with its share of all the clients. */
  askers({ index }: MarketRelation): { search: PriceSearch; share: number }[] {
    return this.periods
      .flatMap(({ relations, samples }) =>
        samples.map(({ searches, share }) => ({ search: searches[index], share: share * relations[index].share })),
      )
      .filter(({ share }) => share > 0);
  }

  /** D(r) · gain_r over the whole booking period, as a function of the price of the ticket's seats. */
  meanGain(relation: MarketRelation): (price: number) => number {
    this.meanGains[relation.index] ??= this.makeMeanGain(relation);
    return this.meanGains[relation.index];
  }

  /** The same without a table, which cuts across the kinks of a profile. */
  exactMeanGain(relation: MarketRelation): (price: number) => number {
    const askers = this.askers(relation);
    return (price) => {
      let gain = 0;
      for (const { search, share } of askers) gain += share * search.gain(relation.costPerSeat + price);
      return gain;
    };
  }

  private makeMeanGain(relation: MarketRelation): (price: number) => number {
    const askers = this.askers(relation);
    const { costPerSeat } = relation;
    const end = Math.max(0, ...askers.map(({ search }) => (search.highestPrice ?? 0) - costPerSeat));
    // Only costs by load can make a seat's price fall below 0, where a table would have to guess.
    if (askers.length < 2 || end === 0 || this.market.route.vehicle.cost?.legs) return this.exactMeanGain(relation);
    const cells = Array.from({ length: MEAN_GAIN_CELLS }, (_, cell) => cell);
    const gains = new Float64Array(MEAN_GAIN_CELLS + 1);
    for (const { search, share } of askers) search.addGains(gains, cells, costPerSeat, end / MEAN_GAIN_CELLS, share);
    const cellsPerPrice = MEAN_GAIN_CELLS / end;
    return (price) => {
      const at = price * cellsPerPrice;
      if (at >= MEAN_GAIN_CELLS) return 0;
      const cell = at > 0 ? at | 0 : 0;
      return gains[cell] + (at - cell) * (gains[cell + 1] - gains[cell]);
    };
  }
}
