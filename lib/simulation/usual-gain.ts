// For the back office. It runs inside a request, so it stops on time, and pauses often to let quotes through.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { TablePricer } from '../pricing/table-pricer.ts';
import { arrivals, drawDemandFactor, weekOfStarts } from './clients.ts';
import { dynamicStrategy, openDeparture } from './departure.ts';
import { seededRandom } from './random.ts';
import { type Gain, mean, pairedGain } from './statistics.ts';
import { hasUsualFares, usualStrategy } from './usual.ts';

const WORK_MS = 2_000;
const TURN_MS = 3;
const DEPARTURES = { fewest: 5, most: 1_000 };

/** Amounts are profits per departure, in major units. */
export type UsualGain =
  | {
      readonly available: true;
      readonly departures: number;
      readonly dynamic: number;
      readonly usual: number;
      /** Its intervals cover the simulation's luck, not a wrong route. */
      readonly gain: Gain;
    }
  | { readonly available: false; readonly reason: 'no-usual-fares' | 'too-large' };

/** Yields after each client, and with the two profits after each departure. */
function* sellBothWays(pricer: TablePricer): Generator<number[] | undefined, never> {
  const { market } = pricer;
  const strategies = [dynamicStrategy(pricer), usualStrategy(pricer)];
  const [starts, random] = [weekOfStarts(market), seededRandom(1)];
  for (;;) {
    const departsAt = starts[Math.floor(random() * starts.length)];
    const departures = strategies.map((strategy) => openDeparture(market, strategy(departsAt)));
    for (const client of arrivals(market, random, drawDemandFactor(market, random, departsAt))) {
      for (const departure of departures) departure.meet(client);
      yield;
    }
    yield departures.map((departure) => departure.result().profit);
  }
}

/**
 * What Fareline's prices earn over the route's usual fares, from the same simulated clients. The departures are always
 * the same, but how many of them there is time for depends on the route and the machine. `now` is in milliseconds.
 */
export async function gainOverUsualFares(pricer: TablePricer, now = () => performance.now()): Promise<UsualGain> {
  if (!hasUsualFares(pricer.market)) return { available: false, reason: 'no-usual-fares' };
  const sold: number[][] = [];
  const steps = sellBothWays(pricer);
  for (let worked = 0; worked < WORK_MS && sold.length < DEPARTURES.most; await nextTurn()) {
    const start = now();
    while (now() - start < TURN_MS && sold.length < DEPARTURES.most) {
      const profits = steps.next().value;
      if (profits) sold.push(profits);
    }
    worked += now() - start;
  }
  if (sold.length < DEPARTURES.fewest) return { available: false, reason: 'too-large' };
  const [dynamic, usual] = [0, 1].map((way) => Float64Array.from(sold, (profits) => profits[way]));
  return {
    available: true,
    departures: sold.length,
    dynamic: mean(dynamic),
    usual: mean(usual),
    gain: pairedGain(dynamic, usual),
  };
}
