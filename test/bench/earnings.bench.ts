// What dynamic prices earn on the benchmark routes. The tables are those of docs/simulation.md, ready to paste.
import { solve } from '../../lib/pricing/solve.ts';
import { caseTitle, gainText, money } from '../../lib/simulation/report/wording.ts';
import { simulate } from '../../lib/simulation/simulate.ts';
import { decimal } from '../../lib/text/quantities.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { printTarget } from './target.ts';

const ROUTES = ['shuttle', 'van', 'minibus', 'coach', 'train'];

/** Well-tuned fixed fares earn about 94 to 95% of dynamic prices on these. Much less would flatter every gain. */
const WITH_TARGET = ['van', 'minibus', 'coach'];
const LEAST_FIXED_SHARE = 0.935;

function printTable(title: string, head: string[], rows: string[][]) {
  const lines = [head, head.map((_, i) => (i === 0 ? '---' : '---:')), ...rows].map((row) => `| ${row.join(' | ')} |`);
  console.log(`${title}\n\n${lines.join('\n')}\n`);
}

const runs = [];
for (const name of ROUTES) runs.push({ name, ...simulate(await solve(exampleRoute(name)), { seed: 1 }) });

printTable(
  'Profit per departure, and the gain of dynamic prices with its 95% interval',
  ['Route', 'Departures', 'Dynamic', 'Fixed', 'Buckets', 'Myopic', 'Bound', 'Over fixed', 'Over buckets'],
  runs.map(({ name, departures, strategies, bound, gains, truth }) => [
    name,
    decimal(departures, 0),
    ...[...Object.values(strategies).map(({ profit }) => profit), bound].map((amount) => money(amount, truth)),
    ...[gains.fixed, gains.buckets].map(
      (gain) => `${gainText(gain, truth)} ± ${decimal(gain.percent.high - gain.percent.mean, 1)}`,
    ),
  ]),
);

const ends = (run) =>
  run.robustness.curves.flatMap(({ variation, points }) =>
    [points[0], points.at(-1)].map((point) => ({ title: caseTitle(variation, point.factor), ...point })),
  );
const cell = ({ gains, losesTo }, truth) =>
  ['fixed', 'buckets']
    .map((name) => (losesTo.includes(name) ? `**${gainText(gains[name], truth)}**` : gainText(gains[name], truth)))
    .join(' / ');
printTable(
  'The gain over fixed fares / buckets where the plan is wrong; clear losses in bold',
  ['Clients', ...ROUTES],
  ends(runs[0]).map(({ title }, i) => [title, ...runs.map((run) => cell(ends(run)[i], run.truth))]),
);

printTable(
  'Clear losses to myopic prices',
  ['Route', 'Clients', 'Gain'],
  runs.flatMap((run) =>
    ends(run)
      .filter(({ losesTo }) => losesTo.includes('myopic'))
      .map(({ title, gains }) => [run.name, title, gainText(gains.myopic, run.truth)]),
  ),
);

for (const { name, strategies } of runs.filter((run) => WITH_TARGET.includes(run.name))) {
  const [fixed, buckets] = [strategies.fixed, strategies.buckets].map(
    ({ profit }) => profit / strategies.dynamic.profit,
  );
  const ofDynamic = (share: number) => `${decimal(100 * share, 1)}% of dynamic prices`;
  printTarget(`${name}: fixed fares earn ${ofDynamic(fixed)}`, 'about 94 to 95%', fixed >= LEAST_FIXED_SHARE);
  printTarget(`${name}: buckets earn ${ofDynamic(buckets)}`, 'at least the fixed fares', buckets >= fixed);
}
