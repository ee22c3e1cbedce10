// One measurement in a fresh process, so that it starts cold and has a peak memory of its own.
// It reads { task, route, rows } as JSON, and prints the figures as JSON.
import { readFileSync } from 'node:fs';
import { loadPricer, solve } from '../../../lib/index.ts';
import { Market } from '../../../lib/route/market.ts';
import { drawClients } from '../../../lib/simulation/clients.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { baselineSolve } from './baseline.ts';

const { task, route, rows } = JSON.parse(readFileSync(0, 'utf8'));

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return [performance.now() - started, result];
}

/** Every question of some seeded departures, each with the list of what was sold before it. */
function questions(pricer) {
  const random = seededRandom(1);
  return Array.from({ length: 20 }, () => {
    let sold = [];
    return drawClients(new Market(route), random).map(
      ({ relation: { from, to }, seats, hoursBefore, willingToPay }) => {
        const request = { from, to, seats, hoursBefore, sold };
        if (pricer.offer(request).price <= willingToPay) sold = [...sold, { from, to, seats }];
        return request;
      },
    );
  }).flat();
}

const tasks = {
  async baseline() {
    const [ms, { empty, searches }] = await timed(() => baselineSolve(route, rows));
    return { ms, searches, last: empty.at(-1) };
  },
  async solve() {
    const [ms, [pricer, bytes]] = await timed(() => solve(route).then((solved) => [solved, solved.toBytes()]));
    const peakBytes = process.resourceUsage().maxRSS * 1024;
    const [loadMs] = await timed(() => loadPricer(bytes));
    const last = rows && pricer.expectedProfit({ clients: rows });
    return { ms, bytes: bytes.length, peakBytes, loadMs, last, ...pricer.summary };
  },
  async offer() {
    const pricer = await solve(route);
    const requests = questions(pricer).filter((request) => pricer.offer(request).available);
    const rounds = 20;
    const [ms] = await timed(() => {
      for (let i = 0; i < rounds; i++) for (const request of requests) pricer.offer(request);
    });
    const meanSold = requests.reduce((sum, { sold }) => sum + sold.length, 0) / requests.length;
    return { microseconds: (1000 * ms) / (rounds * requests.length), meanSold };
  },
};

console.log(JSON.stringify(await tasks[task]()));
