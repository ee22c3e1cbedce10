// What a route earns as it learns from its own prices alone, starting from a wrong guess. All demand is synthetic.
import { Sales } from '../../lib/pricing/sales.ts';
import { Market } from '../../lib/route/market.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import {
  mean,
  profitJudge,
  quickChanging,
  quickRoute,
  reshaped,
  SHAPES,
  wrongGuess,
} from '../learning/fit/synthetic.ts';
import { closedLoop } from '../learning/nightly/closed-loop.ts';
import { printTarget } from './target.ts';

const SEEDS = [1, 2];
const CHECKPOINTS = [10, 30, 100];
/** The clients that each route meets, in whole departures. */
const CLIENTS = 60_000;

const neverFull = { ...quickRoute('van'), vehicle: { seats: 40 }, occupancy: { kind: 'windows', width: 1 } };
/** `guessed` is added to the wrong guess. A spread of 0 says nothing, but lets it learn a market that changes. */
const CASES = [
  { name: 'changing van', truth: quickChanging('van'), guessed: { demandSpread: 0 }, target: 0.97 },
  { name: 'changing minibus', truth: quickChanging('minibus'), guessed: { demandSpread: 0 }, target: 0.97 },
  ...Object.entries({
    'never full': neverFull,
    'never full, exponential': reshaped(neverFull, SHAPES.exponential),
    'never full, many lookers': reshaped(neverFull, SHAPES['many lookers']),
  }).flatMap(([name, truth]) => [
    { name, truth },
    { name: '  with trials of 0.1', truth, guessed: { pricing: { trials: 0.1 } }, target: 0.96 },
  ]),
];

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const rowOf = (name, cells) => name.padEnd(26) + cells.map((cell) => String(cell).padStart(8)).join('');

/** Each relation's price for the first client of a departure. */
function openingFares(pricer) {
  const { relations, demand } = pricer.market;
  const fares = pricer.fares(new Sales(pricer.market), { hoursBefore: demand.horizonHours });
  return relations.map((relation) => fares.offer(relation, 1).price);
}

console.log(`Profit as a share of the told seller's, after so many departures; mean of ${SEEDS.length} seeds.`);
console.log(rowOf('route', ['guess', ...CHECKPOINTS]));
const moves = [];
for (const { name, truth, guessed, target } of CASES) {
  const judge = await profitJudge(truth, Math.round(CLIENTS / new Market(truth).demand.total));
  const rows = [];
  for (const seed of SEEDS) {
    const random = seededRandom(seed);
    const guess = { ...wrongGuess(truth, random), ...guessed };
    const row = [await judge(guess)];
    let before = [];
    for await (const { left, route, pricer } of closedLoop(truth, guess, CHECKPOINTS.at(-1), random)) {
      if (CHECKPOINTS.includes(left)) row.push(await judge(route));
      const fares = openingFares(pricer);
      moves.push(...before.map((fare, r) => Math.abs(fares[r] / fare - 1)).filter(Number.isFinite));
      before = fares;
    }
    rows.push(row);
  }
  const means = rows[0].map((_, column) => mean(rows.map((row) => row[column])));
  const figure = rowOf(name, means.map(percent));
  if (target) printTarget(figure, `over ${100 * target}%`, means.at(-1) > target);
  else console.log(figure);
}

moves.sort((a, b) => a - b);
const [usual, largest] = [moves[Math.floor(0.99 * moves.length)], moves.at(-1)].map(percent);
console.log(`A night's move of an opening fare: under ${usual} in 99 of 100 cases, and ${largest} at most.`);
