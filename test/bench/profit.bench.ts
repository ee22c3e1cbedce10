// What the default settings earn against the best that can be solved, on the same seeded clients.
import { solve } from '../../lib/pricing/solve.ts';
import { exactProfit, simulatedProfit } from '../pricing/earnings.ts';
import { exampleRoute, routeLike } from '../pricing/routes.ts';
import { printTarget } from './target.ts';

const pricing = { method: 'continuous' };
const legs = { kind: 'legs' };
const windows = (width: number) => ({ kind: 'windows', width });
const named = (occupancy) => Object.values(occupancy).join(' ');
const printShare = (what: string, share: number, least: number) =>
  printTarget(`${what}: ${(100 * share).toFixed(2)}%`, `≥ ${100 * least}%`, share >= least);

const shuttle = async (occupancy) => exactProfit(await solve(exampleRoute('shuttle', { pricing, occupancy })));
printShare(
  'shuttle, windows 2 against the optimum, evaluated exactly',
  (await shuttle(windows(2))) / (await shuttle(legs)),
  0.995,
);

const sizes = [
  ['van', legs, 10_000, { stops: 6, seats: 9, clients: 55 }],
  ['minibus', windows(2), 3000, { stops: 9, seats: 22, clients: 80 }],
  ['coach', windows(2), 1000, { stops: 13, seats: 57, clients: 330 }],
  ['train', windows(1), 60, { stops: 18, seats: 450, clients: 2600 }],
];
for (const [name, occupancy, departures, size] of sizes) {
  const another = `${size.stops} stops, ${size.seats} seats`;
  for (const [label, route] of [
    [name, exampleRoute(name)],
    [another, routeLike({ ...size, seed: 1 })],
  ]) {
    const pricer = await solve(route);
    const best = simulatedProfit(await solve({ ...route, pricing, occupancy }), departures);
    const what = `${label}, auto (${named(pricer.summary.occupancy)}) against continuous ${named(occupancy)}`;
    printShare(what, simulatedProfit(pricer, departures) / best, 0.995);
  }
}

for (const [name, , departures] of sizes.slice(1)) {
  const route = exampleRoute(name);
  const pricer = await solve(route);
  for (const factor of [0.5, 0.8, 2]) {
    const demand = route.demand.map((point) => ({ ...point, perHour: factor * point.perHour }));
    const own = await solve({ ...route, demand, occupancy: pricer.summary.occupancy });
    const share =
      simulatedProfit(pricer, departures / 3, { market: own.market }) / simulatedProfit(own, departures / 3);
    printShare(`${name} at a demand factor of ${factor}, against a route solved for it`, share, 0.99);
  }
}

console.log('\nEach occupancy with the continuous method, as a share of the best in its row:');
const segments = (...cuts: string[]) => ({ kind: 'segments', cuts });
const choices = {
  van: [segments('C', 'E'), windows(1), windows(2), windows(3), legs],
  minibus: [segments('C', 'F'), windows(1), windows(2), windows(3)],
  coach: [segments('F'), windows(1), windows(2)],
};
for (const [name, , departures] of sizes.filter(([name]) => name in choices)) {
  const profits = [];
  for (const occupancy of choices[name]) {
    profits.push(simulatedProfit(await solve(exampleRoute(name, { pricing, occupancy })), departures));
  }
  const shares = profits.map(
    (profit, i) => `${named(choices[name][i])} ${((100 * profit) / Math.max(...profits)).toFixed(1)}%`,
  );
  console.log(`  ${name}: ${shares.join('; ')}`);
}
const byPoisson = exactProfit(await solve(exampleRoute('shuttle')));
console.log(
  `On shuttle the default method earns ${((100 * byPoisson) / (await shuttle(legs))).toFixed(1)}% of the continuous one.`,
);
