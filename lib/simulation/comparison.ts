import type { Market } from '../route/market.ts';
import type { Departure } from './clients.ts';
import { runDeparture, type Strategy } from './departure.ts';
import { type LeadTime, LeadTimes } from './lead-times.ts';
import { estimate, FEWEST_SAMPLES, type Gain, pairedGain } from './statistics.ts';
import { type ByBaseline, type ByStrategy, listed, mapped, type StrategyName } from './strategies.ts';

/** What the strategies meet: the route whose seats and costs count, and a source of departures. */
export interface World {
  readonly market: Market;
  nextDeparture(): Departure;
}

/** Per departure. */
export interface Earnings {
  readonly profit: number;
  readonly standardError: number;
  /** The share of seats taken, averaged over the legs. */
  readonly loadFactor: number;
}

export interface Standings {
  readonly strategies: ByStrategy<Earnings>;
  /** Of dynamic prices over each baseline. */
  readonly gains: ByBaseline<Gain>;
  /** The baselines whose lead over dynamic prices is beyond the confidence interval. */
  readonly losesTo: readonly StrategyName[];
}

export interface Comparison extends Standings {
  /** The mean seats taken on each leg. */
  readonly loads: ByStrategy<readonly number[]>;
  readonly leadTimes: ByStrategy<readonly LeadTime[]>;
}

/** Lets every strategy sell the same departures to the same clients. */
export function compare(
  strategies: ByStrategy<Strategy>,
  { market, nextDeparture }: World,
  departures: number,
  onProgress?: (share: number) => void,
): Comparison {
  const samples = Math.max(departures, FEWEST_SAMPLES);
  const tallies = mapped(strategies, (strategy) => ({
    strategy,
    profits: new Float64Array(samples),
    seatsTaken: new Array<number>(market.legs).fill(0),
    leadTimes: new LeadTimes(market),
  }));
  const all = listed(tallies);
  for (let i = 0; i < samples; i++) {
    const { clients, departsAt } = nextDeparture();
    for (const [, { strategy, profits, seatsTaken, leadTimes }] of all) {
      const { profit, loads, sales } = runDeparture(market, strategy, clients, departsAt);
      profits[i] = profit;
      if (i >= departures) continue;
      for (const [leg, load] of loads.entries()) seatsTaken[leg] += load;
      for (const sale of sales) leadTimes.add(sale);
    }
    onProgress?.((i + 1) / samples);
  }

  const { dynamic, ...baselines } = tallies;
  const gains = mapped(baselines, ({ profits }) => pairedGain(dynamic.profits, profits, departures));
  return {
    strategies: mapped(tallies, ({ profits, seatsTaken }) => {
      const { mean, standardError } = estimate(profits, departures);
      const taken = seatsTaken.reduce((sum, seats) => sum + seats);
      return { profit: mean, standardError, loadFactor: taken / (departures * market.legs * market.seats) };
    }),
    gains,
    losesTo: listed(gains).flatMap(([name, gain]) => (gain.profit.high < 0 ? name : [])),
    loads: mapped(tallies, ({ seatsTaken }) => seatsTaken.map((seats) => seats / departures)),
    leadTimes: mapped(tallies, ({ leadTimes }) => leadTimes.bands(departures)),
  };
}
