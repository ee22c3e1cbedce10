import { expect, test } from 'vitest';
import { outlineOf, revisedRoute } from '../../lib/gtfs/merge.ts';
import { startingRoute } from '../../lib/gtfs/starting-route.ts';
import { parseRoute } from '../../lib/route/parse.ts';
import { smallRoute } from '../support/service.ts';

function outline(ids, fares) {
  const stops = [...ids].map((id, i) => ({ id, minutesAfterStart: 10 * i }));
  const listed = Object.entries(fares).map(([[from, to], fare]) => ({ from, to, fare }));
  return { currency: 'EUR', timeZone: 'UTC', seats: 8, daysOnSale: 30, stops, fares: listed };
}
const byPair = ({ relations }) =>
  Object.fromEntries(relations.map((relation) => [relation.from + relation.to, relation]));
const before = outline('ABC', { AB: 10, AC: 20, BC: 10 });
const LEARNED = [{ price: 33, probability: 0.5 }];

test('a route that nobody has touched becomes the new starting route', () => {
  const after = outline('AXBC', { AX: 5, AB: 12, AC: 20, XC: 18 });
  expect(parseRoute(JSON.parse(JSON.stringify(revisedRoute(startingRoute(before), before, after))))).toEqual(
    startingRoute(after),
  );
});

test('edits and what was learned stay, and the rest follows the new outline', () => {
  const current = startingRoute(before);
  current.relations = [
    { ...current.relations[0], acceptance: LEARNED, popularity: 30 },
    { ...current.relations[1], usualFare: 19, popularity: 70, maxPrice: 50 },
  ];
  current.stops[1] = { ...current.stops[1], radiusKm: 2 };
  Object.assign(current, {
    weekdays: { fri: 1.3 },
    demandSpread: undefined,
    pricing: { ...current.pricing, ordered: false },
  });
  const clashes = [];
  const route = revisedRoute(current, before, outline('ABCD', { AB: 12, AC: 24, BC: 12, CD: 8 }), (path) =>
    clashes.push(path),
  );

  expect(Object.keys(byPair(route))).toEqual(['AB', 'AC', 'CD']);
  expect(byPair(route)).toMatchObject({
    AB: { usualFare: 12, acceptance: LEARNED, popularity: 30 },
    AC: { usualFare: 19, maxPrice: 50, acceptance: [{ price: 9.6 }, { price: 24 }, { price: 48 }] },
    CD: { usualFare: 8, popularity: 50 },
  });
  expect(route).toMatchObject({
    weekdays: { fri: 1.3 },
    pricing: { ordered: false, neverLower: true },
    stops: [{}, { radiusKm: 2 }, {}, {}],
  });
  expect(route.demandSpread).toBeUndefined();
  expect(clashes).toEqual(['A → B.acceptance', 'A → C.usualFare']);
});

test('a route written by hand gains a stop, and loses only what was written leg by leg', () => {
  const current = smallRoute({
    vehicle: { seats: 3, cost: { fixed: 5, legs: [[1], [2]] } },
    occupancy: { kind: 'segments', cuts: ['B'] },
  });
  const was = outlineOf(current);
  const stops = [...was.stops, { id: 'D', minutesAfterStart: 30 }];
  const route = parseRoute(revisedRoute(current, was, { ...was, stops, fares: [{ from: 'C', to: 'D', fare: 6 }] }));
  expect(route).toEqual({
    ...current,
    stops,
    vehicle: { seats: 3, cost: { fixed: 5 } },
    occupancy: undefined,
    relations: [expect.objectContaining({ from: 'C', to: 'D', usualFare: 6 }), ...current.relations],
  });
});
