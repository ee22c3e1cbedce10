import { columns } from '../../text/columns.ts';
import { counted, percent } from '../../text/quantities.ts';
import { BASELINES, STRATEGIES } from '../comparison.ts';
import type { Robustness } from '../robustness.ts';
import type { Simulation } from '../simulate.ts';
import { caseTitle, gainText, intervalText, losses, money, NO_LOSSES, settingsText } from './wording.ts';

function earningsTable({ strategies, gains, bound, truth }: Simulation): string {
  const rows = STRATEGIES.map((name) => {
    const { profit, standardError, loadFactor } = strategies[name];
    const gain = name === 'dynamic' ? [] : [gainText(gains[name], truth), intervalText(gains[name], truth)];
    return [name, money(profit, truth), money(standardError, truth), percent(loadFactor), ...gain];
  });
  return columns([
    ['strategy', 'profit', 'std error', 'load', 'dynamic gains', '95% interval'],
    ...rows,
    ['upper bound', money(bound, truth)],
  ]).join('\n');
}

function robustnessTable({ truth }: Simulation, { curves }: Robustness): string {
  const rows = curves.flatMap(({ variation, points }) =>
    points.map(({ factor, strategies, losesTo }) => [
      caseTitle(variation, factor),
      `${money(strategies.dynamic.profit, truth)} `,
      ...BASELINES.map((name) => `${money(strategies[name].profit, truth)}${losesTo.includes(name) ? '*' : ' '}`),
    ]),
  );
  return columns([['', ...STRATEGIES.map((name) => `${name} `)], ...rows]).join('\n');
}

/** The results for a terminal. */
export function textReport(simulation: Simulation): string {
  const { truth, robustness } = simulation;
  const lost = losses(simulation);
  return [
    `Profit per departure in ${truth.route.currency}: ${settingsText(simulation)}`,
    earningsTable(simulation),
    ...(robustness
      ? [
          `If the clients differ (${counted(robustness.departures, 'departure')} each; * clearly beats dynamic)`,
          robustnessTable(simulation, robustness),
        ]
      : []),
    lost.length > 0 ? ['Where dynamic prices lose', ...lost].join('\n  ') : NO_LOSSES,
  ].join('\n\n');
}
