import { expect, test } from 'vitest';
import { isDepartureWrite } from './depot.ts';
import { simulate } from './simulation.ts';

test('no booked departure is moved or lost, and none is made twice, whatever races or dies', async () => {
  const seen = {};
  for (const seed of [1, 2]) Object.assign(seen, await simulate({ seed, steps: 30 }));
  const expected = ['dieBefore', 'dieAfter', 'repeat', 'overtake', 'sold', 'conflict'];
  expect(Object.keys(seen)).toEqual(expect.arrayContaining(expected));
}, 120_000);

/** Each starts from a seed that soon meets its race. Calls that are sent side by side may shift that, so more follow. */
test.each([
  ['that it is still unbooked', /size\(ledger\) = :\d+/, /was moved|lost a booking/, 1],
  ['that it is unedited', /edition = :\d+/, /lost an edit|is damaged|did not follow|is back/, 7],
  ['that it does not exist', /attribute_not_exists\(incarnation\)/, /created twice/, 6],
  ['that the operator has not deleted it', /NOT deletedBy = :\d+/, /is back/, 3],
])(
  'the simulation catches a write of a departure without the condition %s',
  async (_, clause, fault, firstSeed) => {
    // Made true, not cut out: DynamoDB refuses placeholders that no expression uses.
    const tamper = (call) => {
      if (!isDepartureWrite(call)) return;
      call.input.ConditionExpression = call.input.ConditionExpression.replace(clause, '($& OR attribute_exists(pk))');
    };
    const trySeeds = async () => {
      for (let seed = firstSeed; seed < firstSeed + 40; seed++)
        await simulate({ seed, steps: 5, faults: ['overtake'], tamper });
    };
    await expect(trySeeds()).rejects.toThrow(fault);
  },
  120_000,
);
