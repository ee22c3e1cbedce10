// How often the overview flags a departure. The table is that of docs/operator/insight.md.
import { solve } from '../../lib/pricing/solve.ts';
import { percent } from '../../lib/text/quantities.ts';
import { flagRates } from '../office/flag-rates.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { changingRoute } from '../simulation/routes.ts';
import { printTarget } from './target.ts';

const DEPARTURES = { shuttle: 1000, van: 1000, minibus: 500, coach: 200, train: 50 };
const STAGES = [0.1, 0.5, 0.9];

const cases = [
  ...Object.keys(DEPARTURES).map((name) => [name, exampleRoute(name), DEPARTURES[name]]),
  ['coach, changing market', changingRoute('coach'), DEPARTURES.coach],
];
let mostFlagged = 0;
console.log('Pace, once half of the clients have come.\n');
console.log('| Route | Too new | Demand as planned: any flag | Half of it: far behind | Twice it: far ahead |');
console.log('| --- | ---: | ---: | ---: | ---: |');
for (const [name, route, departures] of cases) {
  const pricer = await solve(route);
  const planned = STAGES.map((until) => flagRates(pricer, 1, departures, { until }));
  mostFlagged = Math.max(mostFlagged, ...planned.map(({ flagged }) => flagged));
  const [half, twice] = [0.5, 2].map((demand) => flagRates(pricer, demand, departures));
  const shares = [planned[1]['too-new'], planned[1].flagged, half.behind, twice.ahead];
  console.log(`| ${[name, ...shares.map(percent)].join(' | ')} |`);
}
const figure = `\nMost flagged with demand as planned, after ${STAGES.map(percent).join(', ')} of the clients`;
printTarget(`${figure}: ${percent(mostFlagged)}`, 'under 5%', mostFlagged < 0.05);
