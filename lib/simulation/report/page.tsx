import type { JSX } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { STRATEGIES, type StrategyName } from '../comparison.ts';
import type { Simulation } from '../simulate.ts';
import { Curves } from './curves.tsx';
import { Loads } from './loads.tsx';
import { Section, type SectionProps, tripName } from './parts.tsx';
import { Prices } from './prices.tsx';
import { Headlines, Profit } from './profit.tsx';
import { REPORT_CSS } from './styles.ts';
import { STRATEGY_TITLES, settingsText } from './wording.ts';

const MEANINGS: Record<StrategyName, string> = {
  dynamic: "Fareline's price for each client, from the seats taken and the clients still expected.",
  fixed: 'One fare for each trip, tuned for profit.',
  buckets: 'Up to five fares for each trip, chosen by its fullest leg and the time left, and tuned for profit.',
  myopic: 'The best price for each client as if nobody else would come.',
};

function Method({ simulation: { plan, truth } }: SectionProps): JSX.Element {
  const source =
    truth === plan ? 'the route that the prices were planned on' : 'a second route, which no strategy knew';
  const note = `The clients are synthetic, drawn from ${source}, and every strategy met the same ones. The fare tables were tuned on other departures of the planning route.`;
  return (
    <Section title="What was compared" note={note}>
      <dl>
        {STRATEGIES.map((name) => (
          <>
            <dt>{STRATEGY_TITLES[name]}</dt>
            <dd>{MEANINGS[name]}</dd>
          </>
        ))}
      </dl>
    </Section>
  );
}

function Page({ simulation }: SectionProps): JSX.Element {
  const { plan, robustness } = simulation;
  const title = plan.route.name || tripName(plan, { firstLeg: 0, endLeg: plan.legs });
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>{`${title}: Fareline simulation`}</title>
        <style dangerouslySetInnerHTML={{ __html: REPORT_CSS }} />
      </head>
      <body>
        <main>
          <header>
            <p class="brand">Fareline simulation</p>
            <h1>{title}</h1>
            <p class="note">{`Synthetic demand: ${settingsText(simulation)}`}</p>
          </header>
          <Headlines simulation={simulation} />
          <Profit simulation={simulation} />
          <Prices simulation={simulation} />
          <Loads simulation={simulation} />
          {robustness && <Curves simulation={simulation} robustness={robustness} />}
          <Method simulation={simulation} />
        </main>
      </body>
    </html>
  );
}

/** One page that needs no script, font or other file. */
export function htmlReport(simulation: Simulation): string {
  return `<!doctype html>\n${renderToString(<Page simulation={simulation} />)}\n`;
}
