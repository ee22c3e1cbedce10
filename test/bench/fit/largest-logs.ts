// The command itself on the largest logs that it takes, and on one row more, in a heap of 512 MB.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LOG_LIMITS } from '../../../lib/learning/log/format.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { FIRST_DEPARTURE, quickRoute, spreadPrices, usualOf } from '../../learning/fit/synthetic.ts';
import { printTarget } from '../target.ts';

const HEAP = '--max-old-space-size=512';
const REPORT_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";
const BATCH = 10_000;
const MINUTE_MS = 60_000;

const route = quickRoute('minibus');
const random = seededRandom(1);
const iso = (instant) => new Date(instant).toISOString().slice(0, 19).replace('T', ' ');

function offer() {
  const relation = route.relations[Math.floor(random() * route.relations.length)];
  const price = spreadPrices(relation, random);
  return {
    cells: `${relation.from},${relation.to},${price.toFixed(2)}`,
    isSold: price < 2 * random() * usualOf(relation),
  };
}

const QUOTES = {
  header: 'quoted_at,departs_at,from,to,price,accepted,shopper,search',
  row(i) {
    const departsAt = FIRST_DEPARTURE + Math.floor(i / 90) * 30 * MINUTE_MS;
    const { cells, isSold } = offer();
    const ids = [String(i).padStart(80, 'shopper-'), String(i >> 1).padStart(24, 'search-')];
    return [iso(departsAt - (90 + 20_000 * random()) * MINUTE_MS), iso(departsAt), cells, isSold, ...ids].join();
  },
};

/** As many departures as a log may have, and every row waits for the last to show that the days come first. */
const SALES = {
  header: 'quoted_at,departs_at,from,to,price,departure',
  row(i, rows) {
    const run = Math.floor((i * (LOG_LIMITS.departures - 1)) / rows);
    const [day, month] = [1 + (run % 11), 1 + (run % 12)];
    const asked = i === rows - 1 ? '31/12/2025' : `${day}/${month}/2026`;
    const leaves = `${day + 1}/${month}/2026 ${run % 24}:00`;
    return [`${asked} ${i % 24}:30`, leaves, offer().cells, String(run).padStart(100, 'run-')].join();
  },
};

export function largestLogs() {
  const folder = mkdtempSync(join(tmpdir(), 'fareline-bench-'));
  const [routeFile, logFile] = ['route.json', 'log.csv'].map((name) => join(folder, name));
  const write = ({ header, row }, rows) => {
    writeFileSync(logFile, `${header}\n`);
    for (let first = 0; first < rows; first += BATCH) {
      appendFileSync(logFile, Array.from({ length: BATCH }, (_, i) => `${row(first + i, rows)}\n`).join(''));
    }
  };
  const fit = (name) => {
    const args = [HEAP, '--import', 'tsx', '--import', REPORT_USAGE, 'lib/cli/main.ts', 'fit', routeFile, logFile];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    const usage = JSON.parse(/^\{"userCPUTime.*/m.exec(stderr)?.[0] ?? '{}');
    const seconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
    const size = `${Math.round(statSync(logFile).size / 2 ** 20)} MB`;
    const cost = `${seconds.toFixed(1)} s of CPU, ${Math.round(usage.maxRSS / 1024)} MB of memory at most`;
    return { status, stderr, seconds, figure: `${name} (${size}): exit ${status}, ${cost}` };
  };
  const printFit = ({ figure, status, stderr }) =>
    printTarget(figure, `all rows fitted under ${HEAP}`, status === 0 && stderr.includes('3,000,000 rows used'));

  try {
    writeFileSync(routeFile, JSON.stringify(route));
    write(QUOTES, LOG_LIMITS.rows / 10);
    const tenth = fit('A tenth');
    write(QUOTES, LOG_LIMITS.rows);
    const whole = fit('3,000,000 quotes with long shopper and search ids');
    printFit(whole);
    const growth = whole.seconds / tenth.seconds;
    printTarget(`Ten times the rows take ${growth.toFixed(1)} times as long`, 'linear, under 13', growth < 13);
    appendFileSync(logFile, QUOTES.row(0));
    const over = fit('One row more');
    printTarget(over.figure, 'refused in a quarter of the time', over.status === 2 && over.seconds < whole.seconds / 4);
    write(SALES, LOG_LIMITS.rows);
    printFit(fit('3,000,000 sales on 1,000,000 departures, with dates that only the last row settles'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
