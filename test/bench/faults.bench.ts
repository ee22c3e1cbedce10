// A million steps of the orders' fault simulation, and the first seed that catches the loss of each condition.
import { CONDITIONS, mutant } from '../sales/faults/mutants.ts';
import { simulateOnServer } from '../sales/faults/on-local-server.ts';
import { simulate } from '../sales/faults/simulation.ts';
import { printTarget } from './target.ts';

const steps = 1_500;
const SEEDS = { 'in memory': 660, 'on the real client': 10 };

const counts = {};
let seed = 0;
for (const [where, seeds] of Object.entries(SEEDS)) {
  for (let i = 0; i < seeds; i++) {
    const seen = await (where === 'in memory' ? simulate : simulateOnServer)({ seed: ++seed, steps }).catch((cause) => {
      throw new Error(`seed ${seed} fails ${where}`, { cause });
    });
    for (const [what, count] of Object.entries({ steps, ...seen })) {
      counts[what] = { ...counts[what], [where]: (counts[what]?.[where] ?? 0) + count };
    }
  }
}
console.table(counts);
printTarget(`Steps with no violation: ${(seed * steps).toLocaleString('en')}`, 'a million', seed * steps >= 1e6);

async function firstCatch(weakened) {
  for (let seed = 1; seed <= SEEDS['in memory']; seed++) {
    if (
      await weakened({ seed, steps }).then(
        () => false,
        () => true,
      )
    )
      return seed;
  }
}

const caught = {};
for (const condition of CONDITIONS) caught[condition[0]] = { seed: await firstCatch(await mutant(condition)) };
console.table(caught);
const count = Object.values(caught).filter(({ seed }) => seed).length;
printTarget(`Conditions whose loss is caught: ${count}`, `all ${CONDITIONS.length}`, count === CONDITIONS.length);
