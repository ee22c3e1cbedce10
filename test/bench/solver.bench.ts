// The speed, size and memory of the offline and online phases, against a plain JavaScript recursion.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { poissonReach } from '../../lib/pricing/poisson.ts';
import { Market } from '../../lib/route/market.ts';
import { exampleRoute } from '../pricing/routes.ts';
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
const baseline = measure('baseline', van, rows);
const searchMicroseconds = (1000 * baseline.ms) / baseline.searches;
console.log(
  `baseline on van: ${rows} rows in ${(baseline.ms / 1000).toFixed(1)} s, ${(1000 * searchMicroseconds).toFixed(0)} ns a search`,
);

const solved = { van: measure('solve', van, rows) };
if (Math.abs(solved.van.last - baseline.last) > 0.05) throw new Error('The solver and the baseline disagree.');
for (const name of ['shuttle', 'minibus', 'coach', 'train']) solved[name] = measure('solve', exampleRoute(name));
console.table(
  Object.entries(solved).map(([route, { occupancy, states, ms, bytes, peakBytes, loadMs }]) => ({
    route,
    occupancy: Object.values(occupancy).join(' '),
    states,
    'solve + toBytes, s': Number((ms / 1000).toFixed(2)),
    'table, MB': Number((bytes / MB).toFixed(2)),
    'peak, MB': Math.round(peakBytes / MB),
    'loadPricer, ms': Math.round(loadMs),
  })),
);

for (const [name, leastSpeed, mostMB] of [
  ['van', 12, 5],
  ['coach', 1, 10],
  ['train', 1, 10],
]) {
  const { ms, bytes, peakBytes } = solved[name];
  printTarget(
    `${name}: ${(baseline.ms / ms).toFixed(1)}× the speed of the baseline's van`,
    `≥ ${leastSpeed}×`,
    baseline.ms / ms >= leastSpeed,
  );
  printTarget(`${name}: ${(bytes / MB).toFixed(2)} MB`, `≤ ${mostMB} MB`, bytes <= mostMB * MB);
  printTarget(`${name}: ${Math.round(peakBytes / MB)} MB of memory`, '≤ 1,000 MB', peakBytes <= 1000 * MB);
}

const { microseconds, meanSold } = measure('offer', exampleRoute('coach'));
const searches = microseconds / searchMicroseconds;
const offer = `offer on coach, with ${Math.round(meanSold)} tickets sold on average: ${microseconds.toFixed(1)} µs`;
printTarget(`${offer}, or ${Math.round(searches)} baseline searches`, '≤ 1,000', searches <= 1000);

for (const name of ['van', 'coach', 'train']) {
  const route = exampleRoute(name, { occupancy: solved[name].occupancy });
  const busy = measure('solve', {
    ...route,
    demand: route.demand.map((point) => ({ ...point, perHour: 10 * point.perHour })),
  });
  const [time, memory] = [busy.ms / solved[name].ms, busy.peakBytes / solved[name].peakBytes];
  const figure = `${name} with ten times the clients: ${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory`;
  printTarget(figure, '≤ 10×', time <= 10 && memory <= 10);
}
