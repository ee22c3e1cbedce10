import type { JSX } from 'preact';
import { BarChart } from '../../charts/bar-chart.tsx';
import { percent } from '../../text/quantities.ts';
import { listed } from '../strategies.ts';
import { Section, type SectionProps, Table, TONES } from './parts.tsx';
import { gainText, intervalText, money, STRATEGY_TITLES } from './wording.ts';

export function Headlines({ simulation: { strategies, gains, truth } }: SectionProps): JSX.Element {
  const headlines = listed(gains).filter(([name]) => name !== 'myopic' && !(name === 'fixed' && gains.usual));
  return (
    <div class="tiles">
      <div class="tile">
        Dynamic prices earn
        <strong>{money(strategies.dynamic.profit, truth)}</strong>
        <span class="note">{`${truth.route.currency} a departure, with ${percent(strategies.dynamic.loadFactor)} of seats taken`}</span>
      </div>
      {headlines.map(([name, gain]) => {
        const { low, high } = gain.profit;
        return (
          <div class="tile">
            {`Against ${STRATEGY_TITLES[name].toLowerCase()}`}
            <strong class={low > 0 ? 'ahead' : high < 0 ? 'behind' : undefined}>{gainText(gain, truth)}</strong>
            <span class="note">{`95% interval: ${intervalText(gain, truth)}`}</span>
          </div>
        );
      })}
    </div>
  );
}

export function Profit({ simulation: { strategies, gains, bound, truth } }: SectionProps): JSX.Element {
  const bars = listed(strategies).map(([name, { profit }]) => {
    return { name: STRATEGY_TITLES[name], value: profit, text: money(profit, truth), tone: TONES[name] };
  });
  const note = `Per departure, in ${truth.route.currency}, after costs. No strategy can expect more than the upper bound of ${money(bound, truth)}, where the scale ends.`;
  return (
    <Section title="Profit by strategy" note={note}>
      <BarChart label="Profit per departure by strategy" bars={bars} max={bound} />
      <div class="pair">
        <Table
          head={['Strategy', 'Profit', 'Std error', 'Load']}
          rows={listed(strategies).map(([name, earnings]) => [
            STRATEGY_TITLES[name],
            money(earnings.profit, truth),
            money(earnings.standardError, truth),
            percent(earnings.loadFactor),
          ])}
        />
        <Table
          head={['Dynamic against', 'Gain', '95% interval']}
          rows={listed(gains).map(([name, gain]) => [
            STRATEGY_TITLES[name],
            gainText(gain, truth),
            intervalText(gain, truth),
          ])}
        />
      </div>
    </Section>
  );
}
