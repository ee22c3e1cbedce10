import { expect, test } from 'vitest';
import { CONDITIONS, mutant } from './mutants.ts';
import { simulateOnServer } from './on-local-server.ts';
import { simulate } from './simulation.ts';

const steps = 1_500;
const SEEDS = [...new Set(CONDITIONS.map((condition) => condition.at(-1)))];

test('orders, exchanges, cancellations, rerouting, events and the sweep match the model through faults', async () => {
  const seen = {};
  for (const seed of SEEDS) Object.assign(seen, await simulate({ seed, steps }));
  const faults = ['failBefore', 'failAfter', 'repeat', 'arriveLate', 'arriveAgain', 'dieBefore', 'dieAfter', 'stall'];
  const happenings = ['order', 'confirm', 'cancel', 'exchange', 'moved', 'rerouted', 'archived', 'sweep'];
  const refusals = ['sold-out', 'quote-used', 'hold-expired', 'closed'];
  expect(Object.keys(seen)).toEqual(expect.arrayContaining([...faults, ...happenings, ...refusals]));
});

test('so they do on the local DynamoDB, which judges every write as the table in memory does', async () => {
  expect((await simulateOnServer({ seed: 1, steps: 600 })).requests).toBeGreaterThan(30);
});

test.each(CONDITIONS)('the simulation catches a protocol without the condition %s', async (...condition) => {
  const weakened = await mutant(condition);
  const advice = 'if the steps of a seed have changed, `npm run bench faults` lists seeds that catch each condition';
  await expect(weakened({ seed: condition.at(-1), steps }), advice).rejects.toSatisfy(
    ({ name, message }) => name === 'AssertionError' || message.includes('is damaged'),
  );
});
