import { readFileSync } from 'node:fs';
import { seededRandom } from '../../lib/simulation/random.ts';

export function exampleRoute(name: string, changes = {}) {
  return {
    ...JSON.parse(readFileSync(new URL(`../../examples/routes/${name}.json`, import.meta.url), 'utf8')),
    ...changes,
  };
}

/** What makes an example route one of the changing market. */
export const CHANGING = {
  demandSpread: 0.35,
  willingness: [
    { hoursBefore: 336, factor: 0.75 },
    { hoursBefore: 72, factor: 0.95 },
    { hoursBefore: 0, factor: 1.35 },
  ],
};

/** So many expected clients, at an even rate over 100 hours. */
export const evenDemand = (clients: number) => [{ hoursBefore: 100, perHour: clients / 100 }];

export const profile = (...points: [number, number][]) =>
  points.map(([price, probability]) => ({ price, probability }));

/** `relations` maps pairs of one-letter stops, such as "AB", to their fields. */
export function smallRoute({ seats, clients, relations, cost = undefined, ...rest }) {
  const ids = [...new Set(Object.keys(relations).join(''))].sort();
  return {
    currency: 'EUR',
    timeZone: 'UTC',
    stops: ids.map((id) => ({ id })),
    vehicle: { seats, cost },
    relations: Object.entries(relations).map(([[from, to], fields]) => ({ from, to, popularity: 1, ...fields })),
    demand: evenDemand(clients),
    ...rest,
  };
}

/** A synthetic route like the examples, of any size: fares grow with distance, and popularity is random. */
export function routeLike({ stops, seats, clients, seed, ...rest }) {
  const random = seededRandom(seed);
  const ids = Array.from({ length: stops }, (_, i) => `S${i}`);
  const places = ids.map((_, i) => 7 * (i + 0.8 * random()));
  const relations = ids.flatMap((from, i) =>
    ids.slice(i + 1).map((to, hops) => {
      const fare = (7 + places[i + 1 + hops] - places[i]) * (0.8 + 0.4 * random());
      const shape = [
        [0.4, 0.95],
        [0.8, 0.75],
        [1, 0.5],
        [1.4, 0.2],
        [2.2, 0],
      ];
      const acceptance = shape.map(([share, probability]) => ({
        price: Math.round(100 * share * fare) / 100,
        probability,
      }));
      return { from, to, popularity: (1 + 3 * random()) * (i === 0 || to === ids.at(-1) ? 2 : 1), acceptance };
    }),
  );
  const partySizes = { 1: 0.75, 2: 0.2, 3: 0.05 };
  const demand = evenDemand(clients);
  return {
    currency: 'EUR',
    timeZone: 'UTC',
    stops: ids.map((id) => ({ id })),
    vehicle: { seats },
    relations,
    partySizes,
    demand,
    ...rest,
  };
}

/** A route small enough for brute force, with a random choice of everything that the model knows. */
export function tinyRoute(random: () => number, kind: 'legs' | 'segments' | 'automaton', method: string) {
  const whole = (least: number, most: number) => least + Math.floor(random() * (most - least + 1));
  const maybe = (chance: number, value) => (random() < chance ? value : undefined);
  const ids = [...'ABCD'.slice(0, whole(2, 4))];
  const seats = whole(1, ids.length === 2 ? 12 : 3);
  const pairs = ids.flatMap((from, i) => ids.slice(i + 1).map((to) => from + to));
  const acceptance = () => {
    let [price, probability] = [0, random() < 0.3 ? 1 : 0.3 + 0.7 * random()];
    return Array.from({ length: whole(1, 4) }, (_, i) => {
      price += whole(5, 120) / 10;
      if (i > 0 && random() < 0.8) probability *= random() < 0.2 ? 0 : random();
      return { price, probability };
    });
  };
  const relation = (i: number) => ({
    popularity: i === 0 ? 1 : (maybe(0.8, 3 * random()) ?? 0),
    acceptance: acceptance(),
    costPerSeat: maybe(0.3, 3 * random()),
    minPrice: maybe(0.2, 4 * random()),
    maxPrice: maybe(0.2, 4 + 15 * random()),
    type: kind === 'automaton' ? 'xy'[whole(0, 1)] : undefined,
  });
  const names = ['s0', 's1', 's2', 's3', 's4'];
  const later = (i: number) => names[random() < 0.1 ? whole(0, 4) : whole(i + 1, 5)];
  const state = (i: number) => ({
    cost: 20 * random(),
    next: JSON.parse(JSON.stringify({ x: later(i), y: later(i) })),
  });
  const occupancy = {
    legs: { kind },
    segments: { kind, cuts: ids.slice(1, -1).filter(() => random() < 0.5) },
    automaton: { kind, initial: 's0', states: Object.fromEntries(names.map((name, i) => [name, state(i)])) },
  }[kind];
  const legCosts = () => Array.from({ length: whole(1, 4) }, (_, load) => 2 * load + 4 * random());
  return smallRoute({
    seats: kind === 'automaton' ? 50 : seats,
    clients: 0.5 + 14 * random(),
    relations: Object.fromEntries(pairs.map((pair, i) => [pair, relation(i)])),
    cost: {
      fixed: maybe(0.5, 9 * random()),
      dispatch: maybe(0.5, 40 * random()),
      legs: maybe(0.5, ids.slice(1).map(legCosts)),
    },
    partySizes: maybe(0.6, { 1: random(), 2: random(), 4: random() / 4 }),
    pricing: { method, priceStep: [0.25, 0.5, 1][whole(0, 2)] },
    occupancy,
  });
}

/** A tiny route whose relations have periods. */
export function tinyChangingRoute(random: () => number, kind: 'legs' | 'segments' | 'automaton') {
  const route = tinyRoute(random, kind, 'continuous');
  const others = () => tinyRoute(random, kind, 'continuous').relations[0];
  const periods = () => [
    { hoursBefore: 60, popularity: 0.1 + 3 * random() },
    { hoursBefore: random() < 0.5 ? 10 : 25, acceptance: others().acceptance },
  ];
  return { ...route, relations: route.relations.map((relation) => ({ ...relation, periods: periods() })) };
}

/** Long trips are booked early, and the clients who won't pay much are gone in the last hours. */
export function withPeriods(route, { early = 120, late = 48 } = {}) {
  const position = (id: string) => route.stops.findIndex((stop) => stop.id === id);
  const relations = route.relations.map((relation) => {
    const long = 2 * (position(relation.to) - position(relation.from)) >= route.stops.length;
    const acceptance = relation.acceptance.map(({ price, probability }) => ({
      price: 1.3 * price,
      probability: Math.min(0.6, probability),
    }));
    const periods = [
      { hoursBefore: early, popularity: relation.popularity },
      { hoursBefore: late, popularity: relation.popularity * (long ? 0.3 : 1), acceptance },
    ];
    return { ...relation, popularity: relation.popularity * (long ? 3 : 1), periods };
  });
  return { ...route, relations };
}
