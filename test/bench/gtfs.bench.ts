// The memory and time of the GTFS commands on a synthetic feed with 500 MB of stop times.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  createReadStream,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Zip, ZipDeflate } from 'fflate';
import { formatTime } from '../../lib/text/clock.ts';
import { printTarget } from './target.ts';

const MB = 1e6;
const TARGET_MB = 500;
const CALLS = 20;
const STOPS = 100_000;
const main = fileURLToPath(new URL('../../lib/cli/main.ts', import.meta.url));

const tripId = (trip) => `trip-${String(trip).padStart(10, '0')}`;
const stopId = (stop) => `stop-${String(stop % STOPS).padStart(9, '0')}`;
const TIMES = Array.from({ length: 1440 + 5 * CALLS }, (_, minute) => formatTime(minute * 60));

function stopTime(trip, call) {
  const time = TIMES[(trip % 1440) + 5 * call];
  return `${tripId(trip)},${time},${time},${stopId(trip * 7 + call)},${call},0,0`;
}

function writeRows(file, header, count = 0, row = (_i) => '') {
  writeFileSync(file, `${header}\n`);
  for (let start = 0; start < count; start += 50_000) {
    appendFileSync(
      file,
      Array.from({ length: Math.min(50_000, count - start) }, (_, i) => `${row(start + i)}\n`).join(''),
    );
  }
}

/** Stop times are in order of call, not of trip, so that a reader can't be done with any trip early. */
function writeFeed(folder) {
  const trips = Math.ceil((TARGET_MB * MB) / (CALLS * (stopTime(0, 0).length + 1)));
  const days = 'monday,tuesday,wednesday,thursday,friday,saturday,sunday';
  const at = (name) => join(folder, name);
  mkdirSync(folder);
  writeRows(at('agency.txt'), 'agency_timezone\nEurope/Warsaw');
  writeRows(at('routes.txt'), 'route_id\nR');
  writeRows(at('calendar.txt'), `service_id,${days},start_date,end_date\nS,1,1,1,1,1,1,1,20260101,20261231`);
  writeRows(at('trips.txt'), 'route_id,service_id,trip_id', trips, (i) => `R,S,${tripId(i)}`);
  writeRows(
    at('stops.txt'),
    'stop_id,stop_name,stop_lat,stop_lon',
    STOPS,
    (i) => `${stopId(i)},Stop ${i},${50 + (i % 100) / 50},20`,
  );
  const header = 'trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type';
  writeRows(at('stop_times.txt'), header, trips * CALLS, (i) => stopTime(i % trips, Math.floor(i / trips)));
  return trips;
}

async function writeZip(folder, path) {
  const zip = new Zip((_error, bytes) => appendFileSync(path, bytes));
  for (const name of readdirSync(folder)) {
    const entry = new ZipDeflate(name, { level: 1 });
    zip.add(entry);
    for await (const chunk of createReadStream(join(folder, name), { highWaterMark: 2 ** 22 })) entry.push(chunk);
    entry.push(new Uint8Array(), true);
  }
  zip.end();
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

async function countLines(input) {
  let lines = 0;
  await once(
    createInterface({ input }).on('line', () => lines++),
    'close',
  );
  return lines;
}

/** Runs a command in a process of its own, and gives the most memory that it held. */
async function peakBytes(args, expectedLines) {
  const report = 'data:text/javascript,process.on("exit",()=>console.error("maxRSS",process.resourceUsage().maxRSS))';
  const child = spawn(process.execPath, ['--import', 'tsx', '--import', report, main, ...args]);
  const [lines, stderr] = await Promise.all([countLines(child.stdout), text(child.stderr)]);
  if (lines !== expectedLines)
    throw new Error(`${args.join(' ')} printed ${lines} lines, not ${expectedLines}:\n${stderr}`);
  return Number(/maxRSS (\d+)/.exec(stderr)[1]) * 1024;
}

const scratch = mkdtempSync(join(tmpdir(), 'fareline-bench-'));
try {
  const [folder, zip] = [join(scratch, 'feed'), join(scratch, 'feed.zip')];
  const trips = writeFeed(folder);
  await writeZip(folder, zip);
  const file = join(folder, 'stop_times.txt');
  const { size } = statSync(file);
  const baseline = await timed(() => countLines(createReadStream(file)));
  console.log(`stop_times.txt: ${(size / MB).toFixed(0)} MB, ${trips} trips of ${CALLS} stops`);
  console.log(`baseline, counting its lines with node:readline: ${baseline.seconds.toFixed(1)} s`);

  const trip = ['--trip', tripId(trips - 1)];
  const route = [...trip, '--seats', '50', '--fare', '30', '--currency', 'EUR'];
  const routeLines = 15 + CALLS + (CALLS * (CALLS - 1)) / 2;
  for (const [label, args, lines] of [
    ['import, folder', ['import-gtfs', folder, ...route], routeLines],
    ['import, zip', ['import-gtfs', zip, ...route], routeLines],
    ['timetable, zip', ['timetable', zip, ...trip, '--from', '2026-01-01', '--to', '2026-12-31'], 365 + 2],
    ['list, zip', ['import-gtfs', zip], trips + 1],
  ]) {
    const { result: bytes, seconds } = await timed(() => peakBytes(args, lines));
    const memory = `${(bytes / MB).toFixed(0)} MB, ${(bytes / size).toFixed(2)}× the file`;
    const time = `${seconds.toFixed(1)} s, ${(seconds / baseline.seconds).toFixed(1)}× the baseline`;
    printTarget(`${label.padEnd(15)} ${time}; ${memory}`, `under ${TARGET_MB} MB`, bytes < TARGET_MB * MB);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
