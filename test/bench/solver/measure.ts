// One measurement in a fresh process, so that it starts cold and has a peak memory of its own.
// It reads { task, route, rows } as JSON, and prints the figures as JSON.
import { readFileSync } from 'node:fs';
import { loadPricer, solve } from '../../../lib/index.ts';
import { Market } from '../../../lib/route/market.ts';
import { drawClients } from '../../../lib/simulation/clients.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { baselineSolve } from './baseline.ts';

const { task, route, rows } = JSON.parse(readFileSync(0, 'utf8'));

/** By the clock, and in the processor time of all threads. */
async function timed(work) {
  const [started, used] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(used);
  return [{ ms: performance.now() - started, cpuMs: (user + system) / 1000 }, result];
}

/** Every question of some seeded departures, each with the list of what was sold before it. */
function questions(pricer) {
  const random = seededRandom(1);
  return Array.from({ length: 20 }, () => {
    let sold = [];
    return drawClients(new Market(route), random).map(
      ({ relation: { from, to }, seats, hoursBefore, willingToPay }) => {
        const request = { from, to, seats, hoursBefore, sold };
        const { price } = pricer.offer(request);
        if (price <= willingToPay) sold = [...sold, { from, to, seats, price, hoursBefore }];
        return request;
      },
    );
  }).flat();
}

const solveToBytes = () => solve(route).then((pricer) => [pricer, pricer.toBytes()]);

const tasks = {
  async baseline() {
    const [time, { empty, searches }] = await timed(() => baselineSolve(route, rows));
    return { ...time, searches, last: empty.at(-1) };
  },
  async solve() {
    const before = performance.eventLoopUtilization();
    const [time, [pricer, bytes]] = await timed(solveToBytes);
    const loopBusy = performance.eventLoopUtilization(before).utilization;
    const peakBytes = process.resourceUsage().maxRSS * 1024;
    const [{ from, to }] = route.relations;
    const [load] = await timed(async () => (await loadPricer(bytes)).offer({ from, to, hoursBefore: 50 }));
    const last = rows && pricer.expectedProfit({ clients: rows });
    return {
      ...time,
      loopBusy,
      bytes: bytes.length,
      peakBytes,
      load,
      last,
      heldBytes: pricer.memoryBytes,
      ...pricer.summary,
    };
  },
  async warm() {
    const times = [];
    for (let i = 0; i < 5; i++) times.push((await timed(solveToBytes))[0]);
    const median = (field: string) => times.map((time) => time[field]).sort((a, b) => a - b)[2];
    return { ms: median('ms'), cpuMs: median('cpuMs') };
  },
  async offer() {
    const pricer = await solve(route);
    const requests = questions(pricer).filter((request) => pricer.offer(request).available);
    let offers = 0;
    const [{ ms, cpuMs }] = await timed(() => {
      for (const end = performance.now() + 2000; performance.now() < end; offers += requests.length)
        for (const request of requests) pricer.offer(request);
    });
    const meanSold = requests.reduce((sum, { sold }) => sum + sold.length, 0) / requests.length;
    return { ms: ms / offers, cpuMs: cpuMs / offers, meanSold };
  },
};

console.log(JSON.stringify(await tasks[task]()));
