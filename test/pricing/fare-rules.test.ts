import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sales } from '../../lib/pricing/sales.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { profile, routeLike, smallRoute } from './routes.ts';

const pricing = { neverLower: true, ordered: true, priceStep: 1, priceOffset: 0.01 };
const changing = {
  demandSpread: 0.6,
  willingness: [
    { hoursBefore: 100, factor: 1.3 },
    { hoursBefore: 50, factor: 0.7 },
    { hoursBefore: 0, factor: 1.2 },
  ],
};
const base = routeLike({ stops: 5, seats: 9, clients: 30, seed: 3, pricing, ...changing });
// Profiles in the reverse order, so that short trips would often cost more than long ones.
const route = {
  ...base,
  relations: base.relations.map((relation, i) => ({
    ...relation,
    acceptance: base.relations.at(-1 - i).acceptance,
    usualFare: 20,
  })),
};
const pricer = await solve(route);
const { relations } = pricer.market;
const contains = (long, short) => long.firstLeg <= short.firstLeg && long.endLeg >= short.endLeg;
const onGrid = (price: number) => Math.round(100 * price) % 100 === 99;

const steps = fc.array(
  fc.record({
    relation: fc.constantFrom(...relations),
    seats: fc.integer({ min: 1, max: 3 }),
    wait: fc.nat(15),
    cancel: fc.nat(9),
  }),
  { maxLength: 16, size: 'max' },
);
const departures = fc.record({
  capacity: fc.integer({ min: 2, max: 18 }),
  demandFactor: fc.constantFrom(0.05, 0.5, 1, 3, 10),
});
const seeded = { seed: 1, numRuns: 120 };

/** Sells and cancels step by step, and hands each moment's offers and live sales to `check`. */
function play(story, capacity: number, conditions, check) {
  let hoursBefore = 100;
  let sold = [];
  for (const { relation, seats, wait, cancel } of story) {
    hoursBefore -= wait;
    if (cancel === 0) sold = sold.slice(1);
    const fares = pricer.fares(new Sales(pricer.market, { capacity, sold }), { ...conditions, hoursBefore });
    const offers = relations.map((one) => ({ ...one, ...fares.offer(one, seats) })).filter((offer) => offer.available);
    check(offers, sold);
    const bought = offers.find(({ index }) => index === relation.index);
    if (bought) sold = [...sold, { ...relation, seats, price: bought.price, hoursBefore }];
  }
}

test('whatever is sold and cancelled, no fare is off the grid, below a live booking, or above a longer trip', () => {
  fc.assert(
    fc.property(steps, departures, fc.constantFrom(1, 0.6, 1.37), (story, { capacity, demandFactor }, priceFactor) => {
      play(story, capacity, { demandFactor, priceFactor }, (offers, sold) => {
        expect(offers.filter(({ price }) => !onGrid(price))).toEqual([]);
        expect(
          offers.filter((offer) => sold.some((sale) => sale.index === offer.index && sale.price > offer.price)),
        ).toEqual([]);
        expect(
          offers.filter((short) => offers.some((long) => contains(long, short) && long.price < short.price)),
        ).toEqual([]);
      });
    }),
    seeded,
  );
});

test("rules' bounds win over all three, and a departure's overrides over those", () => {
  const override = { minPrice: 40, maxPrice: 45 };
  const conditions = { minFare: 0.9, maxFare: 1.2, overrideOf: ({ index }) => (index === 0 ? override : undefined) };
  fc.assert(
    fc.property(steps, departures, (story, { capacity, demandFactor }) => {
      play(story, capacity, { ...conditions, demandFactor }, (offers) => {
        const outside = ({ index, price }) => (index === 0 ? price < 40 || price > 45 : price < 18 || price > 24);
        expect(offers.filter((offer) => outside(offer) || !onGrid(offer.price))).toEqual([]);
      });
    }),
    { ...seeded, numRuns: 40 },
  );
});

test('each step of a fare wins over those before, and names itself', async () => {
  const relations = {
    AB: { acceptance: profile([0, 1], [100, 0]), usualFare: 50, maxPrice: 70 },
    AC: { acceptance: profile([0, 1], [80, 0]) },
  };
  const small = await solve(smallRoute({ seats: 9, clients: 1, relations, pricing }));
  const [short, long] = small.market.relations;
  const fare = (relation, paid: number | undefined, conditions = {}) => {
    const sold = paid ? [{ ...short, seats: 1, price: paid, hoursBefore: 5 }] : [];
    const { price, binding } = small
      .fares(new Sales(small.market, { sold }), { hoursBefore: 0, ...conditions })
      .offer(relation, 1);
    return [price, binding];
  };
  expect(fare(long)).toEqual([39.99, undefined]);
  expect(fare(long, undefined, { priceFactor: 1.1 })).toEqual([43.99, 'priceFactor']);
  expect(fare(short)).toEqual([39.99, 'ordered']);
  expect(fare(short, 60.99, { priceFactor: 0.5 })).toEqual([60.99, 'neverLower']);
  expect(fare(long, 60.99)).toEqual([60.99, 'ordered']);
  expect(fare(short, 80.99)).toEqual([69.99, 'maxPrice']);
  expect(fare(short, 80.99, { minFare: 1.5 })).toEqual([75.99, 'minFare']);
  expect(fare(short, 80.99, { minFare: 1, maxFare: 1 })).toEqual([50, 'maxFare']);
  expect(fare(short, 80.99, { minFare: 1.5, overrideOf: () => ({ maxPrice: 30 }) })).toEqual([
    29.99,
    'overrideMaxPrice',
  ]);
});
