import { BASELINES, STRATEGIES } from '../comparison.ts';
import type { Robustness } from '../robustness.ts';
import type { Simulation } from '../simulate.ts';
import {
  caseTitle,
  counted,
  gainText,
  intervalText,
  losses,
  money,
  NO_LOSSES,
  percent,
  settingsText,
} from './wording.ts';

/** The first column is aligned left and the others right. An empty row is an empty line. */
function columns(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0)));
  const pad = (cell: string, i: number): string => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]));
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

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
  ]);
}

function robustnessTable({ truth }: Simulation, { curves }: Robustness): string {
  const rows = curves.flatMap(({ variation, points }) =>
    points.map(({ factor, strategies, losesTo }) => [
      caseTitle(variation, factor),
      `${money(strategies.dynamic.profit, truth)} `,
      ...BASELINES.map((name) => `${money(strategies[name].profit, truth)}${losesTo.includes(name) ? '*' : ' '}`),
    ]),
  );
  return columns([['', ...STRATEGIES.map((name) => `${name} `)], ...rows]);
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
