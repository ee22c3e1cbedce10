import type { JSX } from 'preact';
import { LineChart } from '../../charts/line-chart.tsx';
import { counted, decimal, percent } from '../../text/quantities.ts';
import { listed } from '../strategies.ts';
import { FoldedTable, Section, type SectionProps, strategySeries, strategyTitles, tripName } from './parts.tsx';

const MOST_LABELS = 12;

export function Loads({ simulation: { plan, loads } }: SectionProps): JSX.Element {
  const legs = Array.from({ length: plan.legs }, (_, leg) => leg);
  const labelEvery = Math.ceil(plan.legs / MOST_LABELS);
  const lines = strategySeries(loads, (own) => ({
    points: own.flatMap((load, leg) => [0.5, 1.5].map((end) => [leg + end, load / plan.seats] as const)),
  }));
  const whole = tripName(plan, { firstLeg: 0, endLeg: plan.legs });
  const note = `The mean share of the ${counted(plan.seats, 'seat')} taken on each leg of ${whole}. A fuller vehicle need not earn more.`;
  return (
    <Section title="Load by leg" note={note}>
      <LineChart
        label="The share of seats taken on each leg, by strategy"
        series={lines}
        x={{ title: 'Leg', ticks: legs.filter((leg) => leg % labelEvery === 0).map((leg) => leg + 1) }}
        y={{ title: 'Seats taken', format: percent, min: 0, max: 1 }}
      />
      <FoldedTable
        title="Passengers on each leg"
        head={['Leg', ...strategyTitles(loads)]}
        rows={legs.map((leg) => [
          `${leg + 1}. ${tripName(plan, { firstLeg: leg, endLeg: leg + 1 })}`,
          ...listed(loads).map(([, own]) => decimal(own[leg], 1)),
        ])}
      />
    </Section>
  );
}
