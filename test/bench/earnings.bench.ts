// What dynamic prices earn on the benchmark routes. The tables are those of docs/operator/simulation.md, ready to paste.
import { readFileSync } from 'node:fs';
import { withFeed } from '../../lib/gtfs/disk.ts';
import { importRoute } from '../../lib/gtfs/import-route.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { usualFare } from '../../lib/route/acceptance.ts';
import { drawClients } from '../../lib/simulation/clients.ts';
import { dynamicStrategy, runDeparture } from '../../lib/simulation/departure.ts';
import { LeadTimes } from '../../lib/simulation/lead-times.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { caseTitle, gainText, leadTimeTitle, money } from '../../lib/simulation/report/wording.ts';
import { simulate } from '../../lib/simulation/simulate.ts';
import { decimal } from '../../lib/text/quantities.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { changingRoute } from '../simulation/routes.ts';
import { printTarget } from './target.ts';

const RIVALS = ['buckets', 'bidPrices'];

/** An independent solver's fixed fares earn 94 to 95% of dynamic prices on these. Much less would flatter every gain. */
const WITH_TARGET = ['van', 'minibus', 'coach'];
const LEAST_FIXED_SHARE = 0.935;

const rowText = (cells: string[]) => `| ${cells.join(' | ')} |`;

function printTable(title: string, head: string[], rows: string[][]) {
  const lines = [head, head.map((_, i) => (i === 0 ? '---' : '---:')), ...rows].map(rowText);
  console.log(`${title}\n\n${lines.join('\n')}\n`);
}

const withMargin = (gain, truth) =>
  gainText(gain, truth) + (gain.percent ? ` ± ${decimal(gain.percent.high - gain.percent.mean, 1)}` : '');

function printEarnings(title: string, runs, baselines: Record<string, string>) {
  printTable(
    `${title}: profit per departure, and the gain of dynamic prices with its 95% interval`,
    ['Route', 'Departures', 'Dynamic', 'Bound', ...Object.values(baselines).map((name) => `Over ${name}`)],
    runs.map(({ name, departures, strategies, bound, gains, truth }) => [
      name,
      decimal(departures, 0),
      ...[strategies.dynamic.profit, bound].map((amount) => money(amount, truth)),
      ...Object.keys(baselines).map((baseline) => withMargin(gains[baseline], truth)),
    ]),
  );
}

async function changingMarket() {
  const runs = [];
  for (const name of WITH_TARGET) {
    const route = changingRoute(name);
    const relations = route.relations.map((one) => ({
      ...one,
      usualFare: Number(usualFare(one.acceptance).toFixed(2)),
    }));
    runs.push({ name, ...simulate(await solve({ ...route, relations }), { seed: 1, clientsPerPoint: 150_000 }) });
  }
  const baselines = { usual: 'usual fares', fixed: 'fixed fares', buckets: 'buckets', bidPrices: 'bid prices' };
  printEarnings('A changing market', runs, baselines);

  const casesOf = ({ robustness }, pick = (points) => points.filter(({ factor }) => factor !== 1)) =>
    robustness.curves.flatMap(({ variation, points }) =>
      pick(points).map((point) => ({ title: caseTitle(variation, point.factor), ...point })),
    );
  const ends = (run) => casesOf(run, (points) => [points[0], points.at(-1)]);
  printTable(
    'The gain over buckets / bid prices where the plan is wrong',
    ['Clients', ...WITH_TARGET],
    ends(runs[0]).map(({ title }, i) => [
      title,
      ...runs.map((run) => RIVALS.map((rival) => gainText(ends(run)[i].gains[rival], run.truth)).join(' / ')),
    ]),
  );

  const behind = runs.flatMap((run) =>
    [{ ...run, title: 'As planned' }, ...casesOf(run)].flatMap(({ title, gains }) =>
      Object.keys(gains)
        .filter((name) => gains[name].profit.mean <= 0)
        .map((name) => [run.name, title, name, withMargin(gains[name], run.truth)]),
    ),
  );
  printTable('Every point where dynamic prices are not ahead', ['Route', 'Clients', 'Against', 'Gain'], behind);
  const docs = readFileSync('docs/operator/simulation.md', 'utf8');
  const lost = behind.filter(([, , name]) => RIVALS.includes(name));
  const unnamed = lost.filter((row) => !docs.includes(rowText(row.slice(0, 3))));
  const points = RIVALS.length * runs.reduce((sum, run) => sum + 1 + casesOf(run).length, 0);
  printTarget(
    `Ahead of buckets and bid prices in ${points - lost.length} of ${points} comparisons`,
    'all, or docs/operator/simulation.md names the point',
    unnamed.length === 0,
  );
}

async function steadyMarket() {
  const runs = [];
  for (const name of ['shuttle', ...WITH_TARGET, 'train']) {
    runs.push({ name, ...simulate(await solve(exampleRoute(name)), { seed: 1, robustness: false }) });
  }
  printEarnings('\nA steady market', runs, { fixed: 'fixed fares', buckets: 'buckets', bidPrices: 'bid prices' });
  for (const { name, strategies } of runs.filter((run) => WITH_TARGET.includes(run.name))) {
    const [fixed, buckets] = [strategies.fixed, strategies.buckets].map(
      ({ profit }) => profit / strategies.dynamic.profit,
    );
    const ofDynamic = (share: number) => `${decimal(100 * share, 1)}% of dynamic prices`;
    printTarget(`${name}: fixed fares earn ${ofDynamic(fixed)}`, 'about 94 to 95%', fixed >= LEAST_FIXED_SHARE);
    printTarget(`${name}: buckets earn ${ofDynamic(buckets)}`, 'at least the fixed fares', buckets >= fixed);
  }
}

async function risingFares() {
  const routes = {
    example: JSON.parse(readFileSync('examples/krakow-zakopane.json', 'utf8')),
    imported: await withFeed('examples/lakes/feed', {}, (feed) =>
      importRoute(feed, { trip: 'morning', seats: 19, days: 90 }),
    ),
  };
  console.log('\nThe mean fare paid, by time before departure, with demand as planned\n');
  for (const [name, route] of Object.entries(routes)) {
    const pricer = await solve(route);
    const { market } = pricer;
    const [leadTimes, random, departures] = [new LeadTimes(market), seededRandom(1), 2_000];
    for (let i = 0; i < departures; i++) {
      const { sales } = runDeparture(market, dynamicStrategy(pricer), drawClients(market, random));
      for (const sale of sales) leadTimes.add(sale);
    }
    const bands = leadTimes.bands(departures);
    const rises = (field: string) => bands.every((band, i) => i === 0 || band[field] > bands[i - 1][field]);
    const text = (show) => bands.map((band) => `${leadTimeTitle(band)}: ${show(band)}`).join(', ');
    printTarget(`${name}, all trips: ${text(({ fare }) => money(fare, market))}`, 'rising', rises('fare'));
    printTarget(`${name}, of the trip's mean: ${text(({ level }) => decimal(level, 2))}`, 'rising', rises('level'));
  }
}

const PARTS = { changing: changingMarket, steady: steadyMarket, rising: risingFares };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]();
