import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../lib/common/input-error.ts';
import { Market } from '../../lib/route/market.ts';
import { parseRoute } from '../../lib/route/parse.ts';
import { evenDemand, exampleRoute } from '../pricing/routes.ts';

/** The shuttle with the value at a dotted path replaced. */
function changed(path: string, value: unknown) {
  const route = exampleRoute('shuttle');
  const keys = path.split('.');
  keys.slice(0, -1).reduce((part, key) => part[key], route)[keys.at(-1)] = value;
  return route;
}

const many = (length: number, item) => Array.from({ length }, (_, i) => item(i));

test('a valid route comes back as it was written, with $schema allowed', () => {
  const route = changed('$schema', './route.schema.json');
  expect(parseRoute(route)).toEqual(route);
});

test.each([
  [
    'relations.3.acceptance.2.probability',
    0.8,
    'relations[3].acceptance[2]: probability rises from 0.75 to 0.8; it must not rise with the price',
  ],
  [
    'relations.0.acceptance.1.price',
    7.19,
    'relations[0].acceptance[1]: price goes from 7.19 to 7.19; prices must rise',
  ],
  ['relations.0.acceptance.0.probability', 1.2, 'relations[0].acceptance[0].probability: is 1.2; it must be at most 1'],
  ['relations.0.acceptance', [], 'relations[0].acceptance: has 0 entries; it must have at least 1'],
  ['relations.0.to', 'Z', 'relations[0].to: "Z" is not a stop'],
  ['relations.0.from', 'C', 'relations[0]: goes from "C" to "B"'],
  ['relations.1.to', 'B', 'relations[1]: "A" to "B" is already listed as relations[0]'],
  ['relations.0.popularity', -1, 'relations[0].popularity: is -1; it must be at least 0'],
  ['vehicle.seets', 8, 'vehicle.seets: unknown field "seets"'],
  ['vehicle.seats', '8', 'vehicle.seats: is "8"; it must be a number'],
  ['vehicle.seats', 2.5, 'vehicle.seats: is 2.5; it must be a whole number'],
  ['vehicle.cost.legs', [[0]], 'vehicle.cost.legs: must have one list of costs for each leg: 3, not 1'],
  ['vehicle', undefined, 'vehicle: is missing; it must be an object'],
  ['currency', 'EURO', 'currency: "EURO" is not an ISO 4217 code'],
  ['timeZone', 'Mars/Olympus', 'timeZone: "Mars/Olympus" is not an IANA time zone'],
  ['stops.2.id', 'A', 'stops[2].id: "A" is already the id of stops[0]'],
  ['stops.1.lat', 50, 'stops[1]: has only one of lat and lon'],
  ['demand.1.hoursBefore', 336, 'demand[1].hoursBefore: 336 is already in demand[0]'],
  ['partySizes', { 1: 0 }, 'partySizes: at least one size'],
  ['pricing', { priceStep: 0.005 }, 'pricing.priceStep: is 0.005; it must be a multiple of 0.01'],
  ['pricing', { method: 'exact' }, 'pricing.method: is "exact"; it must be "poisson" or "continuous"'],
  ['occupancy', { kind: 'rows' }, 'occupancy.kind: must have the kind'],
  ['occupancy', { kind: 'segments', cuts: ['Z'] }, 'occupancy.cuts[0]: "Z" must be a stop between'],
  ['occupancy', { kind: 'automaton', initial: 'toString', states: {} }, 'occupancy.initial: "toString" is not a state'],
  [
    'occupancy',
    { kind: 'automaton', initial: 'a', states: { a: { next: { x: 'b' } } } },
    'occupancy.states.a.next.x: "b" is not a state',
  ],
  ['occupancy', { kind: 'automaton', initial: 'a', states: { a: {} } }, 'relations[0].type: is missing'],
])('a bad %s is refused with its place and cause', (path, value, message) => {
  expect(() => parseRoute(changed(path, value))).toThrow(message);
});

test.each([
  ['stops', (n) => many(n, (i) => ({ id: 'ABCD'[i] ?? `S${i}` })), 64],
  ['vehicle.seats', (n) => n, 1000],
  ['relations.0.acceptance', (n) => many(n, (i) => ({ price: i, probability: 1 })), 1000],
  ['demand', (n) => many(n, (i) => ({ hoursBefore: i, perHour: 1 })), 1000],
  ['demand', evenDemand, 20_000],
  ['partySizes', (n) => ({ [n]: 1 }), 20],
])('%s is accepted at its limit and refused past it', (path, sized, limit) => {
  expect(() => parseRoute(changed(path, sized(limit)))).not.toThrow();
  expect(() => parseRoute(changed(path, sized(limit + 1)))).toThrow(limit.toLocaleString('en'));
});

test('a document over 4 MB, or one that holds itself, is refused', () => {
  expect(() => parseRoute(changed('$schema', 'x'.repeat(2 ** 22)))).toThrow('4 MB');
  const looped = exampleRoute('shuttle');
  looped.name = looped;
  expect(() => parseRoute(looped)).toThrow('plain JSON');
});

test('a route with a million faults is refused at the first', () => {
  const relation = { ...exampleRoute('shuttle').relations[0], acceptance: Array(1000).fill(0) };
  const refusal = () => parseRoute(changed('relations', Array(1000).fill(relation)));
  expect(refusal).toThrow(/^relations\[0\]\.acceptance\[0\]: is 0; it must be an object$/);
});

test('a route damaged anywhere is either still usable or an InputError', () => {
  const paths = (value, prefix = '') =>
    Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, part]) => [
      prefix + key,
      ...paths(part, `${prefix}${key}.`),
    ]);
  const damage = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.double(), fc.constant(undefined));
  fc.assert(
    fc.property(fc.constantFrom(...paths(exampleRoute('shuttle'))), damage, (path, value) => {
      let market: Market;
      try {
        market = new Market(parseRoute(changed(path, value)));
      } catch (error) {
        return error instanceof InputError && error.issues.length > 0;
      }
      return [
        market.demand.total,
        ...market.relations.map((r) => r.share),
        ...market.parties.map((p) => p.share),
      ].every(Number.isFinite);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
