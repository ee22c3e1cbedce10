// What a route earns as it learns from its own prices alone, starting from a wrong guess. All demand is synthetic.
import { Sales } from '../../lib/pricing/sales.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { mean, profitJudge, quickRoute, wrongGuess } from '../learning/fit/synthetic.ts';
import { closedLoop } from '../learning/nightly/closed-loop.ts';
import { printTarget } from './target.ts';

const SEEDS = [1, 2, 3, 4, 5];
const CHECKPOINTS = [10, 30, 100];
const TARGET = 0.95;

const truth = quickRoute('minibus');
const judge = await profitJudge(truth, 1_000);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const printRow = (name, cells) => console.log(name.padEnd(8) + cells.map((cell) => String(cell).padStart(8)).join(''));

/** Each relation's price for the first client of a departure. */
function openingFares(pricer) {
  const { relations, demand } = pricer.market;
  const fares = pricer.fares(new Sales(pricer.market), { hoursBefore: demand.horizonHours });
  return relations.map((relation) => fares.offer(relation, 1).price);
}

console.log("Profit as a share of the true route's, after so many departures have left.");
printRow('seed', ['guess', ...CHECKPOINTS]);
const rows = [];
const moves = [];
for (const seed of SEEDS) {
  const random = seededRandom(seed);
  const guess = wrongGuess(truth, random);
  const row = [await judge(guess)];
  let before = [];
  for await (const { left, route, pricer } of closedLoop(truth, guess, CHECKPOINTS.at(-1), random)) {
    if (CHECKPOINTS.includes(left)) row.push(await judge(route));
    const fares = openingFares(pricer);
    moves.push(...before.map((fare, r) => Math.abs(fares[r] / fare - 1)).filter(Number.isFinite));
    before = fares;
  }
  rows.push(row);
  printRow(String(seed), row.map(percent));
}
const means = rows[0].map((_, column) => mean(rows.map((row) => row[column])));
printRow('mean', means.map(percent));
printTarget(`By the hundredth: ${percent(means.at(-1))}`, `at least ${100 * TARGET}%`, means.at(-1) >= TARGET);

moves.sort((a, b) => a - b);
const [usual, largest] = [moves[Math.floor(0.99 * moves.length)], moves.at(-1)].map(percent);
console.log(`A night's move of an opening fare: under ${usual} in 99 of 100 cases, and ${largest} at most.`);
