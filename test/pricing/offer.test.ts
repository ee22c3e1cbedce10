import { expect, test } from 'vitest';
import { InputError, solve } from '../../lib/index.ts';
import { exampleRoute, profile, smallRoute } from './routes.ts';

const straight = { acceptance: profile([0, 1], [100, 0]) };
const twoLegs = (changes = {}) =>
  smallRoute({ seats: 1, clients: 5, relations: { AB: straight, BC: straight, AC: straight }, ...changes });
const AB = { from: 'A', to: 'B' };
const BC = { from: 'B', to: 'C' };
const AC = { from: 'A', to: 'C' };
const soldOut = { available: false, reason: 'sold-out' };

test.each([{ kind: 'legs' }, { kind: 'windows', width: 1 }])(
  "two tickets that don't overlap share the last seat ($kind)",
  async (occupancy) => {
    const pricer = await solve(twoLegs({ occupancy }));
    expect(pricer.offer({ ...BC, hoursBefore: 10, sold: [AB] }).available).toBe(true);
    expect(pricer.offer({ ...AC, hoursBefore: 10, sold: [AB] })).toEqual(soldOut);
    expect(pricer.offer({ ...BC, hoursBefore: 10, sold: [AB, AB] })).toEqual(soldOut);
  },
);

test('within a segment they take a seat each', async () => {
  const pricer = await solve(twoLegs({ occupancy: { kind: 'segments', cuts: [] } }));
  expect(pricer.offer({ ...BC, hoursBefore: 10, sold: [AB] })).toEqual(soldOut);
});

test('a written automaton never overfills a leg, whatever it allows', async () => {
  const occupancy = {
    kind: 'automaton',
    initial: 'constructor',
    states: { constructor: { next: { toString: 'constructor' } } },
  };
  const pricer = await solve(
    smallRoute({ seats: 2, clients: 5, relations: { AB: { ...straight, type: 'toString' } }, occupancy }),
  );
  expect(pricer.offer({ ...AB, hoursBefore: 1, sold: [AB] }).available).toBe(true);
  expect(pricer.offer({ ...AB, hoursBefore: 1, sold: [AB, AB] })).toEqual(soldOut);
  expect(() => pricer.offer({ ...AB, hoursBefore: 1, capacity: 1 })).toThrow("can't have a smaller vehicle");
});

test('at and after hour 0 the opportunity cost is just what the party adds to the costs', async () => {
  const cost = { fixed: 7, dispatch: 30, legs: [[0, 4, 10], [1]] };
  const pricer = await solve(
    twoLegs({ seats: 3, cost, relations: { AC: { ...straight, costPerSeat: 2 }, AB: straight } }),
  );
  for (const hoursBefore of [0, -5]) {
    const offer = pricer.offer({ ...AC, seats: 2, hoursBefore });
    expect(offer).toMatchObject({ price: (100 + 40 / 2 + 2) / 2, opportunityCost: 40, expectedClients: 0 });
  }
  expect(pricer.offer({ ...AC, hoursBefore: 0, sold: [AB] }).opportunityCost).toBe(6);
  expect(pricer.expectedProfit({ clients: 0 })).toBe(-8);
  expect(pricer.expectedProfit({ clients: 0, sold: [AB] })).toBe(-42);
});

test('a seat is protected when no accepted price covers its worth', async () => {
  const pricer = await solve(
    twoLegs({ clients: 50, relations: { AC: straight, AB: { acceptance: profile([5, 1]) } } }),
  );
  expect(pricer.offer({ ...AB, hoursBefore: 100 })).toEqual({ available: false, reason: 'protected' });
  expect(pricer.offer({ ...AB, hoursBefore: 0 }).price).toBe(5);
});

test("a request's limits replace the relation's", async () => {
  const pricer = await solve(twoLegs({ relations: { AB: { ...straight, minPrice: 60, maxPrice: 70 } } }));
  const price = (limits) => pricer.offer({ ...AB, hoursBefore: 0, ...limits }).price;
  expect([
    price({}),
    price({ minPrice: 10 }),
    price({ minPrice: 0, maxPrice: 20 }),
    price({ minPrice: 80, maxPrice: 90 }),
  ]).toEqual([60, 50, 20, 80]);
});

test('a relation or party size that nobody is expected to ask for can still be quoted', async () => {
  const pricer = await solve(twoLegs({ seats: 4, relations: { AB: straight, BC: { ...straight, popularity: 0 } } }));
  expect(pricer.offer({ ...BC, seats: 4, hoursBefore: 50 })).toMatchObject({ price: 50, opportunityCost: 0 });
  expect(pricer.offer({ ...BC, seats: 5, hoursBefore: 50 })).toEqual(soldOut);
});

test.each([{ kind: 'legs' }, { kind: 'windows', width: 1 }])(
  'a route with no demand, or no buyers, solves ($kind)',
  async (occupancy) => {
    const quiet = await solve(twoLegs({ clients: 0, occupancy }));
    expect(quiet.offer({ ...AC, hoursBefore: 50 }).price).toBe(50);
    expect(quiet.expectedProfit({ clients: 0 })).toBe(0);
    const unwanted = await solve(
      twoLegs({ relations: { AB: { acceptance: profile([0, 0]) }, BC: { acceptance: profile([0, 0]) } }, occupancy }),
    );
    expect(unwanted.offer({ ...AB, hoursBefore: 50 }).reason).toBe('protected');
    expect(unwanted.expectedProfit({ clients: 5 })).toBe(0);
  },
);

const shuttle = await solve(exampleRoute('shuttle'));

test.each([
  [{ from: 'X' }, 'from: is "X"; it must be one of the stops "A", "B", "C", "D"'],
  [{ from: 'C', to: 'A' }, 'to: is "A"; it must be a stop after "C"'],
  [{ seats: 1.5 }, 'seats: is 1.5; it must be a whole number from 1 to 20'],
  [{ seats: 21 }, 'seats: is 21'],
  [{ hoursBefore: undefined }, 'hoursBefore: is missing'],
  [{ hoursBefore: Number.NaN }, 'hoursBefore: is NaN'],
  [{ demandFactor: 10.1 }, 'demandFactor: is 10.1; it must be from 0.05 to 10'],
  [{ capacity: 17 }, 'capacity: is 17'],
  [{ minPrice: 20, maxPrice: 10 }, 'maxPrice: is 10; it must be a number, at least 20'],
  [{ sold: [AB, { from: 'A', to: 'Z' }] }, 'sold[1].to: is "Z"'],
  [{ sold: [null] }, 'sold[0].from: is missing'],
  [{ sold: 'A:B' }, 'sold: is "A:B"; it must be a list'],
])('the request %j is refused by name', (change, message) => {
  const ask = () => shuttle.offer({ ...AC, hoursBefore: 30, ...change });
  expect(ask).toThrow(InputError);
  expect(ask).toThrow(message);
});

test('a profit beyond the table, or of an overfull vehicle, is refused and not guessed', () => {
  expect(() => shuttle.expectedProfit({ clients: 1000 })).toThrow('the reach of this table');
  expect(() => shuttle.expectedProfit({ clients: 1, sold: [{ ...AB, seats: 9 }] })).toThrow("don't fit");
});

test('progress only rises, ends at 1, and a signal stops the work', async () => {
  const shares = [];
  await solve(exampleRoute('van', { occupancy: { kind: 'windows', width: 3 } }), {
    onProgress: (share) => shares.push(share),
  });
  expect(shares.length).toBeGreaterThan(5);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
  const stop = new AbortController();
  await expect(
    solve(exampleRoute('van'), { signal: stop.signal, onProgress: () => stop.abort(new Error('enough')) }),
  ).rejects.toThrow('enough');
});
