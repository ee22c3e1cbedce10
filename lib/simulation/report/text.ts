import { columns } from '../../text/columns.ts';
import { counted, percent } from '../../text/quantities.ts';
import type { Robustness } from '../robustness.ts';
import type { Simulation } from '../simulate.ts';
import { listed } from '../strategies.ts';
import {
  caseTitle,
  gainText,
  intervalText,
  leadTimeTitle,
  losses,
  meanFareText,
  money,
  NO_LOSSES,
  rulesRemark,
  settingsText,
} from './wording.ts';

function earningsTable({ strategies, gains, bound, truth }: Simulation): string {
  const rows = listed(strategies).map(([name, { profit, standardError, loadFactor }]) => {
    const over = name === 'dynamic' ? undefined : gains[name];
    const gain = over ? [gainText(over, truth), intervalText(over, truth)] : [];
    return [name, money(profit, truth), money(standardError, truth), percent(loadFactor), ...gain];
  });
  return columns([
    ['strategy', 'profit', 'std error', 'load', 'dynamic gains', '95% interval'],
    ...rows,
    ['upper bound', money(bound, truth)],
  ]).join('\n');
}

function leadTimeTable({ leadTimes, truth }: Simulation): string {
  const all = listed(leadTimes);
  return columns([
    ['', ...all.map(([name]) => name)],
    ...leadTimes.dynamic.map((band, i) => [leadTimeTitle(band), ...all.map(([, own]) => meanFareText(own[i], truth))]),
  ]).join('\n');
}

function robustnessTable({ truth, strategies: all }: Simulation, { curves }: Robustness): string {
  const rows = curves.flatMap(({ variation, points }) =>
    points.map(({ factor, strategies, losesTo }) => [
      caseTitle(variation, factor),
      ...listed(strategies).map(([name, { profit }]) => `${money(profit, truth)}${losesTo.includes(name) ? '*' : ' '}`),
    ]),
  );
  return columns([['', ...listed(all).map(([name]) => `${name} `)], ...rows]).join('\n');
}

/** The results for a terminal. */
export function textReport(simulation: Simulation): string {
  const { truth, robustness } = simulation;
  const lost = losses(simulation);
  return [
    `Profit per departure in ${truth.route.currency}: ${settingsText(simulation)}`,
    earningsTable(simulation),
    ...rulesRemark(simulation.plan),
    'Mean fare paid for a seat, by how long before departure',
    leadTimeTable(simulation),
    ...(robustness
      ? [
          `If the clients differ (${counted(robustness.departures, 'departure')} each; * clearly beats dynamic)`,
          robustnessTable(simulation, robustness),
        ]
      : []),
    lost.length > 0 ? ['Where dynamic prices lose', ...lost].join('\n  ') : NO_LOSSES,
  ].join('\n\n');
}
