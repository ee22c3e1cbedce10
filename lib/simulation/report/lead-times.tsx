import type { JSX } from 'preact';
import { LineChart } from '../../charts/line-chart.tsx';
import { decimal, percent } from '../../text/quantities.ts';
import type { LeadTime } from '../lead-times.ts';
import { listed } from '../strategies.ts';
import { FoldedTable, Section, type SectionProps, strategySeries, strategyTitles } from './parts.tsx';
import { leadTimeTitle, meanFareText } from './wording.ts';

export function LeadTimeFares({ simulation: { leadTimes, truth } }: SectionProps): JSX.Element {
  const bands = leadTimes.dynamic;
  const x = {
    title: 'Bought before departure',
    ticks: bands.map((_, i) => i),
    format: (i: number) => leadTimeTitle(bands[i]),
  };
  const lines = (value: (band: LeadTime) => number | null) =>
    strategySeries(leadTimes, (own) => ({
      points: own.flatMap((band, i) => {
        const y = value(band);
        return y === null ? [] : [[i, y] as const];
      }),
    }));
  const table = (cell: (band: LeadTime) => string) => ({
    head: ['Bought before departure', ...strategyTitles(leadTimes)],
    rows: bands.map((band, i) => [leadTimeTitle(band), ...listed(leadTimes).map(([, own]) => cell(own[i]))] as const),
  });
  const note =
    'What buyers paid for a seat, on all trips. Long trips tend to sell out first, which lowers the mean by itself; the second chart compares each ticket with the mean fare of its own trip.';
  return (
    <Section title="Mean fare by lead time" note={note}>
      <div class="pair">
        <LineChart
          label="The mean fare paid, by how long before departure it was bought"
          series={lines(({ fare }) => fare)}
          x={x}
          y={{ title: `Mean fare, ${truth.route.currency}` }}
        />
        <LineChart
          label="Fares as a share of their trip's mean fare, by how long before departure they were bought"
          series={lines(({ level }) => level)}
          x={x}
          y={{ title: "Of the same trip's mean fare", format: percent }}
        />
      </div>
      <FoldedTable title="The mean fares" {...table((band) => meanFareText(band, truth))} />
      <FoldedTable title="Seats sold on a departure" {...table(({ seats }) => decimal(seats, 1))} />
    </Section>
  );
}
