import type { JSX } from 'preact';
import { BarChart } from '../../charts/bar-chart.tsx';
import { percent } from '../../text/quantities.ts';
import { BASELINES, STRATEGIES } from '../comparison.ts';
import { Section, type SectionProps, Table } from './parts.tsx';
import { gainText, intervalText, money, STRATEGY_TITLES } from './wording.ts';

export function Headlines({ simulation: { strategies, gains, truth } }: SectionProps): JSX.Element {
  return (
    <div class="tiles">
      <div class="tile">
        Dynamic prices earn
        <strong>{`${money(strategies.dynamic.profit, truth)} ${truth.route.currency}`}</strong>
        <span class="note">{`a departure, with ${percent(strategies.dynamic.loadFactor)} of seats taken`}</span>
      </div>
      {(['fixed', 'buckets'] as const).map((name) => {
        const { low, high } = gains[name].profit;
        return (
          <div class="tile">
            {`Against ${STRATEGY_TITLES[name].toLowerCase()}`}
            <strong class={low > 0 ? 'ahead' : high < 0 ? 'behind' : undefined}>{gainText(gains[name], truth)}</strong>
            <span class="note">{`95% interval: ${intervalText(gains[name], truth)}`}</span>
          </div>
        );
      })}
    </div>
  );
}

export function Profit({ simulation: { strategies, gains, bound, truth } }: SectionProps): JSX.Element {
  const bars = STRATEGIES.map((name, tone) => {
    const { profit } = strategies[name];
    return { name: STRATEGY_TITLES[name], value: profit, text: money(profit, truth), tone };
  });
  const note = `Per departure, in ${truth.route.currency}, after costs. No strategy can expect more than the upper bound of ${money(bound, truth)}, where the scale ends.`;
  return (
    <Section title="Profit by strategy" note={note}>
      <BarChart label="Profit per departure by strategy" bars={bars} max={bound} />
      <div class="pair">
        <Table
          head={['Strategy', 'Profit', 'Std error', 'Load']}
          rows={STRATEGIES.map((name) => [
            STRATEGY_TITLES[name],
            money(strategies[name].profit, truth),
            money(strategies[name].standardError, truth),
            percent(strategies[name].loadFactor),
          ])}
        />
        <Table
          head={['Dynamic against', 'Gain', '95% interval']}
          rows={BASELINES.map((name) => [
            STRATEGY_TITLES[name],
            gainText(gains[name], truth),
            intervalText(gains[name], truth),
          ])}
        />
      </div>
    </Section>
  );
}
