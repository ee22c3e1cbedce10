// The speed, size and memory of the offline and online phases, against a plain JavaScript recursion.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { startingRoute } from '../../lib/gtfs/starting-route.ts';
import { poissonReach } from '../../lib/pricing/poisson.ts';
import { Market } from '../../lib/route/market.ts';
import { CHANGING, exampleRoute } from '../pricing/routes.ts';
import { printTarget } from './target.ts';

const MB = 1e6;
const folder = mkdtempSync(join(tmpdir(), 'fareline-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const outfile = join(folder, 'measure.mjs');
buildSync({
  entryPoints: [join(import.meta.dirname, 'solver/measure.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
});

const measure = (task: string, route, rows?: number) =>
  JSON.parse(execFileSync(process.execPath, [outfile], { input: JSON.stringify({ task, route, rows }) }).toString());

const van = exampleRoute('van', { occupancy: { kind: 'legs' } });
const rows = poissonReach(3 * new Market(van).demand.total);
const OFFERS = [
  ['coach', {}, 1000],
  ['changing coach', CHANGING, 300],
  ['changing coach with `ordered`', { ...CHANGING, pricing: { ordered: true } }, 3000],
];
// A machine's speed drifts, so what is short is measured in turns with the baseline, and each figure is a median.
const rounds = Array.from({ length: 5 }, () => ({
  baseline: measure('baseline', van, rows),
  van: measure('solve', van, rows),
  warm: measure('warm', van),
  ...Object.fromEntries(OFFERS.map(([name, fields]) => [name, measure('offer', exampleRoute('coach', fields))])),
}));
const median = (name: string) => rounds.map((round) => round[name]).sort((a, b) => a.ms - b.ms)[2];
const baseline = median('baseline');
const seconds = (ms: number) => Number((ms / 1000).toFixed(2));
console.log(
  `baseline on van: ${rows} rows in ${seconds(baseline.ms)} s (${seconds(baseline.cpuMs)} s of processor time), ${((1e6 * baseline.cpuMs) / baseline.searches).toFixed(0)} ns a search`,
);

/** As `fareline sync` makes one. */
function imported(count: number) {
  const stops = Array.from({ length: count }, (_, i) => ({ id: `S${i}` }));
  const fares = stops.flatMap((from, i) =>
    stops.slice(i + 1).map((to, hops) => ({ from: from.id, to: to.id, fare: 2.3 + 0.8 * hops })),
  );
  return startingRoute({ currency: 'EUR', timeZone: 'UTC', seats: 50, daysOnSale: 60, stops, fares });
}

const solved = { van: median('van') };
if (Math.abs(solved.van.last - baseline.last) > 0.05) throw new Error('The solver and the baseline disagree.');
for (const name of ['shuttle', 'minibus', 'coach', 'train']) solved[name] = measure('solve', exampleRoute(name));
for (const name of ['van', 'coach', 'train'])
  solved[`changing ${name}`] = measure('solve', exampleRoute(name, CHANGING));
for (const stops of [5, 15, 40]) solved[`imported, ${stops} stops`] = measure('solve', imported(stops));
console.table(
  Object.entries(solved).map(
    ([route, { occupancy, states, ms, cpuMs, loopBusy, bytes, peakBytes, heldBytes, load }]) => ({
      route,
      occupancy: Object.values(occupancy).join(' '),
      states,
      'solve + toBytes, s': seconds(ms),
      'processor, s': seconds(cpuMs),
      'event loop busy, %': Math.round(100 * loopBusy),
      'table, MB': Number((bytes / MB).toFixed(2)),
      'peak, MB': Math.round(peakBytes / MB),
      'all levels read, MB': Math.round(heldBytes / MB),
      'load + offer, processor ms': Math.round(load.cpuMs),
    }),
  ),
);

// A target is judged by the clock. Processor time, summed over threads, is what a busy machine distorts least.
function printSpeed(name: string, { ms, cpuMs }, least: number) {
  const [clock, processor] = [baseline.ms / ms, baseline.cpuMs / cpuMs];
  const figure = `${name}: ${clock.toFixed(1)}× the speed of the baseline's van (${processor.toFixed(1)}× in processor time)`;
  printTarget(figure, `≥ ${least}×`, clock >= least);
}

printSpeed('van in a warm process', median('warm'), 45);
for (const [name, leastSpeed, mostMB] of [
  ['van', 27, 1.5],
  ['coach', 1, 10],
  ['train', 1, 10],
  ['changing coach', 2.5, 3],
  ['changing train', 1, 3],
]) {
  const { bytes, peakBytes } = solved[name];
  printSpeed(name, solved[name], leastSpeed);
  printTarget(`${name}: ${(bytes / MB).toFixed(2)} MB`, `≤ ${mostMB} MB`, bytes <= mostMB * MB);
  printTarget(`${name}: ${Math.round(peakBytes / MB)} MB of memory`, '≤ 1,000 MB', peakBytes <= 1000 * MB);
}

for (const [name, , most] of OFFERS) {
  const { cpuMs, meanSold } = median(name);
  const searches = Math.round(cpuMs / (baseline.cpuMs / baseline.searches));
  const offer = `offer on ${name}, with ${Math.round(meanSold)} tickets sold on average: ${(1000 * cpuMs).toFixed(1)} µs`;
  printTarget(`${offer}, or ${searches} baseline searches`, `≤ ${most}`, searches <= most);
}

for (const name of ['van', 'coach', 'train']) {
  const route = exampleRoute(name, { occupancy: solved[name].occupancy });
  const busy = measure('solve', {
    ...route,
    demand: route.demand.map((point) => ({ ...point, perHour: 10 * point.perHour })),
  });
  const [time, memory] = [busy.cpuMs / solved[name].cpuMs, busy.peakBytes / solved[name].peakBytes];
  const figure = `${name} with ten times the clients: ${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory`;
  printTarget(figure, '≤ 10×', time <= 10 && memory <= 10);
}
