import { expect, test } from 'vitest';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { smallRoute } from '../../support/service.ts';
import { useShop } from '../../support/shop.ts';
import { SEATS } from './model.ts';
import { simulate } from './simulation.ts';

/** FARELINE_FAULT_SEEDS=100 runs that many seeds. */
const SEEDS = Number(process.env.FARELINE_FAULT_SEEDS ?? 1);
const STEPS = 250;

let random = seededRandom(0);
const randomBytes = (length) => Uint8Array.from({ length }, () => random() * 256);

// With next to no demand no seat is protected, so the model needs no prices.
const simulated = smallRoute({ vehicle: { seats: SEATS }, demand: [{ hoursBefore: 1, perHour: 0.001 }] });
const shop = useShop({ simulated }, { randomBytes });

function run(seed, tamper?) {
  random = seededRandom(-seed);
  return simulate(shop, { seed, steps: STEPS, tamper });
}

test.each(Array.from({ length: SEEDS }, (_, i) => i + 1))(
  'sales match the model through faults, seed %i',
  async (seed) => {
    const seen = await run(seed);
    const faults = ['failBefore', 'failAfter', 'repeat', 'arriveLate', 'arriveAgain', 'overtake', 'pruned'];
    const answers = ['201 held', '201 confirmed', '200 cancelled', '409 sold-out', '503 unavailable'];
    expect(Object.keys(seen)).toEqual(expect.arrayContaining([...faults, ...answers]));
  },
);

test.each([
  ['that the seats fit', /loads\[\d+\] <= :\d+/g],
  ['that it is not yet booked', /attribute_not_exists\(ledger\.#\d+\)/g],
  ['that the controls are the same', /controls = :\d+/g],
  ['that an entry has not moved', /ledger\.#\d+ = :\d+/g],
])('the simulation catches a ledger without the condition %s', async (_, clause) => {
  // Made true, not cut out: DynamoDB refuses placeholders that no expression uses.
  const weaken = ({ input }) => {
    if (!/ledger\./.test(input.UpdateExpression)) return;
    input.ConditionExpression = input.ConditionExpression.replace(clause, '($& OR attribute_exists(pk))');
  };
  await expect(run(1, weaken)).rejects.toMatchObject({ name: 'AssertionError' });
});
