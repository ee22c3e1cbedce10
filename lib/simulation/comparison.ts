import type { Market } from '../route/market.ts';
import type { Client } from './clients.ts';
import { runDeparture, type Strategy } from './departure.ts';
import { estimate, FEWEST_SAMPLES, type Gain, pairedGain } from './statistics.ts';

export const BASELINES = ['fixed', 'buckets', 'myopic'] as const;
export const STRATEGIES = ['dynamic', ...BASELINES] as const;

export type Baseline = (typeof BASELINES)[number];
export type StrategyName = (typeof STRATEGIES)[number];
export type Strategies = Record<StrategyName, Strategy>;

/** What the strategies meet: the route whose seats and costs count, and a source of departures' clients. */
export interface World {
  readonly market: Market;
  nextClients(): Client[];
}

/** Per departure. */
export interface Earnings {
  readonly profit: number;
  readonly standardError: number;
  /** The share of seats taken, averaged over the legs. */
  readonly loadFactor: number;
}

export interface Comparison {
  readonly strategies: Record<StrategyName, Earnings>;
  /** Of dynamic prices over each baseline. */
  readonly gains: Record<Baseline, Gain>;
  /** The baselines whose lead over dynamic prices is beyond the confidence interval. */
  readonly losesTo: readonly Baseline[];
  /** The mean seats taken on each leg. */
  readonly loads: Record<StrategyName, readonly number[]>;
}

export function byName<Name extends string, Value>(
  names: readonly Name[],
  value: (name: Name) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, value(name)])) as Record<Name, Value>;
}

/** Lets every strategy sell the same departures to the same clients. */
export function compare(
  strategies: Strategies,
  { market, nextClients }: World,
  departures: number,
  onProgress?: (share: number) => void,
): Comparison {
  const samples = Math.max(departures, FEWEST_SAMPLES);
  const profits = byName(STRATEGIES, () => new Float64Array(samples));
  const seatsTaken = byName(STRATEGIES, () => new Array<number>(market.legs).fill(0));
  for (let i = 0; i < samples; i++) {
    const clients = nextClients();
    for (const name of STRATEGIES) {
      const { profit, loads } = runDeparture(market, strategies[name], clients);
      profits[name][i] = profit;
      if (i < departures) for (const [leg, load] of loads.entries()) seatsTaken[name][leg] += load;
    }
    onProgress?.((i + 1) / samples);
  }

  const gains = byName(BASELINES, (name) => pairedGain(profits.dynamic, profits[name], departures));
  return {
    strategies: byName(STRATEGIES, (name) => {
      const { mean, standardError } = estimate(profits[name], departures);
      const taken = seatsTaken[name].reduce((sum, seats) => sum + seats);
      return { profit: mean, standardError, loadFactor: taken / (departures * market.legs * market.seats) };
    }),
    gains,
    losesTo: BASELINES.filter((name) => gains[name].profit.high < 0),
    loads: byName(STRATEGIES, (name) => seatsTaken[name].map((seats) => seats / departures)),
  };
}
