import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Market } from '../route/market.ts';
import { bidPriceStrategy } from './bid-prices/strategy.ts';
import { departureStream, meanClients, weekOfStarts } from './clients.ts';
import { type Comparison, compare, type World } from './comparison.ts';
import { dynamicStrategy } from './departure.ts';
import { departuresFor } from './limits.ts';
import { myopicStrategy } from './myopic.ts';
import { mainRelation, type PricePaths, tracePrices } from './price-path.ts';
import { seededRandom } from './random.ts';
import { type Robustness, testRobustness } from './robustness.ts';
import { FEWEST_SAMPLES } from './statistics.ts';
import { tableStrategy } from './tables/fare-table.ts';
import { type TunedTables, tuneTables } from './tables/tuning.ts';
import { upperBound } from './truth.ts';
import { hasUsualFares, usualStrategy } from './usual.ts';

/** The clients to simulate: enough to know a gain to a few tenths of a percent, and the shape of a curve. */
const REPORTED_CLIENTS = 400_000;
const CLIENTS_PER_POINT = 50_000;

/** No caller's seed is negative, so the baselines never meet the departures that they were tuned on. */
const TUNING_SEED = -1;

export interface SimulationOptions {
  /** Where the clients come from; it must pass `checkComparable`. Default: the pricer's own route. */
  readonly truth?: Market;
  readonly departures?: number;
  /** A whole number, 0 or more. */
  readonly seed: number;
  /** Default true. */
  readonly robustness?: boolean;
  /** For each point of a robustness curve, as far as `departures` brings that many. */
  readonly clientsPerPoint?: number;
  readonly onProgress?: (share: number) => void;
}

export interface Simulation extends Comparison {
  readonly plan: Market;
  readonly truth: Market;
  readonly departures: number;
  /** Expected of a departure. */
  readonly clients: number;
  readonly seed: number;
  /** On the expected profit of any strategy. */
  readonly bound: number;
  readonly tables: TunedTables;
  readonly prices: PricePaths;
  readonly robustness?: Robustness;
}

/** Compares the pricer with baselines that know what it knows: its route, and nothing of the truth. */
export function simulate(pricer: TablePricer, options: SimulationOptions): Simulation {
  const plan = pricer.market;
  const { truth = plan, seed, robustness = true, clientsPerPoint = CLIENTS_PER_POINT } = options;
  const starts = weekOfStarts(truth, plan);
  const clients = meanClients(truth, starts);
  const { departures = departuresFor(REPORTED_CLIENTS, clients) } = options;
  const perPoint = Math.min(Math.max(departures, FEWEST_SAMPLES), departuresFor(clientsPerPoint, clients));
  const stage = progressStages([20 * perPoint, departures, robustness ? 20 * perPoint : 0], options.onProgress);

  const tables = tuneTables(plan, seededRandom(TUNING_SEED), stage[0]);
  const strategies = {
    dynamic: dynamicStrategy(pricer),
    usual: hasUsualFares(plan) ? usualStrategy(pricer) : undefined,
    fixed: tableStrategy(plan, tables.fixed),
    buckets: tableStrategy(plan, tables.buckets),
    bidPrices: bidPriceStrategy(plan),
    myopic: myopicStrategy(plan),
  };
  const world = (): World => ({ market: truth, nextDeparture: departureStream(truth, seed, { starts }) });
  const comparison = compare(strategies, world(), departures, stage[1]);
  return {
    plan,
    truth,
    departures,
    clients,
    seed,
    bound: upperBound(plan, truth),
    tables,
    ...comparison,
    prices: tracePrices(strategies, world(), mainRelation(plan, truth, comparison.loads.dynamic), perPoint),
    robustness: robustness
      ? testRobustness(strategies, truth, { departures: perPoint, seed, starts }, stage[2])
      : undefined,
  };
}

/** One callback for each stage, which turns its own progress into that of the whole. */
function progressStages(efforts: readonly number[], onProgress?: (share: number) => void): ((share: number) => void)[] {
  const upTo = (end: number): number => efforts.slice(0, end).reduce((sum, effort) => sum + effort, 0);
  return efforts.map((effort, i) => (share) => onProgress?.((upTo(i) + share * effort) / upTo(efforts.length)));
}
