// The fault simulation of timetables, with more seeds than the tests run. FARELINE_FAULT_SEEDS says how many.
import { simulate } from '../timetables/simulation.ts';
import { printTarget } from './target.ts';

const SEEDS = Number(process.env.FARELINE_FAULT_SEEDS ?? 10);
const STEPS = 80;

const seen = {};
let failures = 0;
for (let seed = 101; seed <= 100 + SEEDS; seed++) {
  try {
    for (const [what, times] of Object.entries(await simulate({ seed, steps: STEPS })))
      seen[what] = (seen[what] ?? 0) + times;
  } catch (error) {
    console.log(error);
    failures++;
  }
}
console.table(seen);
printTarget(`${failures} of ${SEEDS} seeds of ${STEPS} steps broke a promise`, '0', failures === 0);
if (failures > 0) process.exitCode = 1;
