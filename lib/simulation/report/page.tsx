import type { JSX } from 'preact';
import { renderToString } from 'preact-render-to-string';
import type { Simulation } from '../simulate.ts';
import { listed, type StrategyName } from '../strategies.ts';
import { Curves } from './curves.tsx';
import { LeadTimeFares } from './lead-times.tsx';
import { Loads } from './loads.tsx';
import { Section, type SectionProps, tripName } from './parts.tsx';
import { Prices } from './prices.tsx';
import { Headlines, Profit } from './profit.tsx';
import { REPORT_CSS } from './styles.ts';
import { rulesRemark, STRATEGY_TITLES, settingsText } from './wording.ts';

const MEANINGS: Record<StrategyName, string> = {
  dynamic: "Fareline's price for each client, from the seats taken, the time left and the sales so far.",
  usual: "The route's own usual fares, first come, first served. A trip without one gets the dynamic price.",
  fixed: 'One fare for each trip, tuned for profit.',
  buckets:
    'Up to five fares for each trip in each of up to four advance-purchase windows, chosen by its fullest leg and the time left, and tuned for profit.',
  bidPrices:
    'The best price for each client at a seat price for each leg. Those fill the free seats on average, and are solved again after each sale and as time passes.',
  myopic: 'The best price for each client as if nobody else would come.',
};

function Method({ simulation: { plan, truth, strategies } }: SectionProps): JSX.Element {
  const source =
    truth === plan ? 'the route that the prices were planned on' : 'a second route, which no strategy knew';
  const note = `The clients are synthetic, drawn from ${source}, and every strategy met the same ones. The fare tables were tuned on other departures of the planning route.`;
  return (
    <Section title="What was compared" note={[note, ...rulesRemark(plan)].join(' ')}>
      <dl>
        {listed(strategies).map(([name]) => (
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
          <LeadTimeFares simulation={simulation} />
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
