import type { JSX } from 'preact';
import { LineChart } from '../../charts/line-chart.tsx';
import { counted } from '../../text/quantities.ts';
import type { Robustness, Variation } from '../robustness.ts';
import { listed } from '../strategies.ts';
import { FoldedTable, Section, type SectionProps, strategySeries, strategyTitles } from './parts.tsx';
import { caseTitle, losses, money, NO_LOSSES, VARIATION_TITLES } from './wording.ts';

const AXIS_TITLES: Record<Variation, string> = {
  demand: 'Clients who ask',
  willingnessToPay: 'What every client would pay',
  longTrips: '← more short trips · more long trips →',
  lateLegs: '← busier early legs · busier late legs →',
  willingnessSlope: '← late clients pay less · late clients pay more →',
};

function Losses({ simulation }: SectionProps): JSX.Element {
  const sentences = losses(simulation);
  if (sentences.length === 0) return <p>{NO_LOSSES}</p>;
  return (
    <div class="losses">
      <h3>Where dynamic prices lose</h3>
      <ul>
        {sentences.map((sentence) => (
          <li>{sentence}</li>
        ))}
      </ul>
    </div>
  );
}

function Curve({ variation, points, currency }: Robustness['curves'][number] & { currency: string }): JSX.Element {
  // On a scale of ratios, half and double lie equally far from no change.
  const x = {
    title: AXIS_TITLES[variation],
    ticks: points.map(({ factor }) => Math.log(factor)),
    format: (place: number) => `×${Number(Math.exp(place).toFixed(2))}`,
  };
  const lines = strategySeries(points[0].strategies, (_, name) => ({
    points: points.map(({ factor, strategies }) => [Math.log(factor), strategies[name]?.profit ?? Number.NaN]),
  }));
  return (
    <div>
      <h3>{VARIATION_TITLES[variation]}</h3>
      <LineChart
        label={`Profit by strategy as the ${VARIATION_TITLES[variation].toLowerCase()} changes`}
        series={lines}
        x={x}
        y={{ title: `Profit, ${currency}` }}
      />
    </div>
  );
}

export function Curves({ simulation, robustness }: SectionProps & { robustness: Robustness }): JSX.Element {
  const { truth } = simulation;
  const note = `What each strategy earns if the clients differ and nobody adjusts the prices. ×1 is the case above; each point is ${counted(robustness.departures, 'departure')}.`;
  return (
    <Section title="Robustness" note={note}>
      <Losses simulation={simulation} />
      <div class="pair">
        {robustness.curves.map((curve) => (
          <Curve {...curve} currency={truth.route.currency} />
        ))}
      </div>
      <FoldedTable
        title="The profit in every case (bold clearly beats dynamic prices)"
        head={['Case', ...strategyTitles(simulation.strategies)]}
        rows={robustness.curves.flatMap(({ variation, points }) =>
          points.map(({ factor, strategies, losesTo }) => [
            caseTitle(variation, factor),
            ...listed(strategies).map(([name, { profit }]) => {
              const text = money(profit, truth);
              return losesTo.includes(name) ? { text, class: 'behind' } : text;
            }),
          ]),
        )}
      />
    </Section>
  );
}
