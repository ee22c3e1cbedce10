// The words and number formats that the terminal's table and the page share.

import type { Market } from '../../route/market.ts';
import { counted, decimal } from '../../text/quantities.ts';
import type { LeadTime } from '../lead-times.ts';
import type { RobustnessPoint, Variation } from '../robustness.ts';
import type { Simulation } from '../simulate.ts';
import type { Gain } from '../statistics.ts';
import { listed, type StrategyName } from '../strategies.ts';

export const STRATEGY_TITLES: Record<StrategyName, string> = {
  dynamic: 'Dynamic prices',
  usual: 'Usual fares',
  fixed: 'Fixed fares',
  buckets: 'Fare buckets',
  bidPrices: 'Bid prices',
  myopic: 'Myopic prices',
};

export const VARIATION_TITLES: Record<Variation, string> = {
  demand: 'Demand',
  willingnessToPay: 'Willingness to pay',
  longTrips: 'Popularity of long trips',
  lateLegs: 'Popularity of late legs',
  willingnessSlope: 'Rise in willingness',
};

export function money(amount: number, { scale }: Market): string {
  return decimal(amount, scale);
}

/** In percent where both strategies make a profit, else in money. */
export function gainText(gain: Gain, market: Market, end: 'mean' | 'low' | 'high' = 'mean'): string {
  if (gain.percent && gain.percent.mean > -100) return `${decimal(gain.percent[end], 1, 'exceptZero')}%`;
  return `${decimal(gain.profit[end], market.scale, 'exceptZero')} ${market.route.currency}`;
}

export function intervalText(gain: Gain, market: Market): string {
  return `${gainText(gain, market, 'low')} to ${gainText(gain, market, 'high')}`;
}

export function caseTitle(variation: Variation, factor: number): string {
  return `${VARIATION_TITLES[variation]} ×${factor}`;
}

export function leadTimeTitle({ fromHours, toHours }: Pick<LeadTime, 'fromHours' | 'toHours'>): string {
  const [unit, hours] = toHours >= 24 ? ['d', 24] : ['h', 1];
  return `${[fromHours, toHours].map((end) => Number((end / hours).toFixed(1))).join('–')} ${unit}`;
}

export function meanFareText({ fare }: LeadTime, market: Market): string {
  return fare === null ? 'no sales' : money(fare, market);
}

/** The route's fare rules bind dynamic prices alone, which a reader must know to judge a gain. */
export function rulesRemark({ route: { pricing } }: Market): string[] {
  const rules = (['neverLower', 'ordered'] as const).filter((rule) => pricing?.[rule]);
  return rules.length > 0
    ? [`Only dynamic prices keep to ${rules.join(' and ')}; the others are spared that cost.`]
    : [];
}

export function settingsText({ clients: expected, departures, seed }: Simulation): string {
  const clients = counted(Number(expected.toFixed(1)), 'client');
  return `${counted(departures, 'departure')} with ${clients} expected on each, seed ${seed}`;
}

/** One sentence for each case in which a baseline clearly earns more than dynamic prices. */
export function losses(simulation: Simulation): string[] {
  const sentence = (title: string, { gains, losesTo }: Pick<RobustnessPoint, 'gains' | 'losesTo'>): string[] => {
    const against = listed(gains)
      .filter(([name]) => losesTo.includes(name))
      .map(([name, gain]) => `${gainText(gain, simulation.truth)} against ${STRATEGY_TITLES[name].toLowerCase()}`);
    return against.length > 0 ? [`${title}: ${against.join(', ')}.`] : [];
  };
  const varied = (simulation.robustness?.curves ?? []).flatMap(({ variation, points }) =>
    points.flatMap((point) => (point.factor === 1 ? [] : sentence(caseTitle(variation, point.factor), point))),
  );
  return [...sentence('As simulated', simulation), ...varied];
}

export const NO_LOSSES = 'In no case tried did a baseline clearly earn more than dynamic prices.';
