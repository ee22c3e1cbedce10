// Three synthetic lines between real towns. The other two meet the main one, at Kraków and at Nowy Targ.
import { readFile } from 'node:fs/promises';
import { startingRoute } from '../../lib/gtfs/starting-route.ts';
import type { Route, Stop } from '../../lib/route/schema.ts';

export const MAIN_ROUTE = 'krakow-zakopane';
export const DAYS_AHEAD = 14;

export interface ExampleRoute {
  readonly id: string;
  readonly route: Route;
  readonly times: readonly string[];
}

/** Any stop that the main line lacks. */
const TOWNS: readonly Stop[] = [
  { id: 'katowice', name: 'Katowice', lat: 50.2628, lon: 19.0178 },
  { id: 'chrzanow', name: 'Chrzanów', lat: 50.1355, lon: 19.402 },
  { id: 'kroscienko', name: 'Krościenko', lat: 49.4408, lon: 20.4262 },
  { id: 'szczawnica', name: 'Szczawnica', lat: 49.4244, lon: 20.4849 },
];

/** `fares` are from the first stop to the second and the third, and from the second to the third. */
const BRANCHES = [
  {
    minutes: { katowice: 0, chrzanow: 35, krakow: 80 },
    seats: 19,
    fares: [14, 28, 18],
    out: ['07:10', '13:10'],
    back: ['14:20', '20:20'],
  },
  {
    minutes: { 'nowy-targ': 0, kroscienko: 40, szczawnica: 50 },
    seats: 8,
    fares: [14, 16, 6],
    out: ['11:00', '17:00'],
    back: ['10:55', '16:55'],
  },
];
const MAIN_TIMES = { out: ['09:00', '15:00'], back: ['11:45', '17:45'] };

function reversed(route: Route): Route {
  const end = route.stops.at(-1)?.minutesAfterStart ?? 0;
  const stops = route.stops.toReversed().map(({ minutesAfterStart = 0, arrivesAfterStart, ...stop }) => ({
    ...stop,
    minutesAfterStart: end - (arrivesAfterStart ?? minutesAfterStart),
    ...(arrivesAfterStart && { arrivesAfterStart: end - minutesAfterStart }),
  }));
  return {
    ...route,
    stops,
    relations: route.relations.map((relation) => ({ ...relation, from: relation.to, to: relation.from })),
  };
}

function bothWays(outward: Route, { out, back }: typeof MAIN_TIMES): ExampleRoute[] {
  return [outward, reversed(outward)].map((route, i) => {
    const [first, last] = [route.stops[0], route.stops[route.stops.length - 1]];
    const name = `${first.name} – ${last.name} (example with synthetic demand)`;
    return { id: `${first.id}-${last.id}`, route: { ...route, name }, times: i === 0 ? out : back };
  });
}

/** The main route comes first. */
export async function exampleNetwork(): Promise<ExampleRoute[]> {
  const main: Route = JSON.parse(await readFile(new URL(`../../examples/${MAIN_ROUTE}.json`, import.meta.url), 'utf8'));
  const { currency, timeZone } = main;
  const branches = BRANCHES.flatMap(({ minutes, seats, fares, ...times }) => {
    const stops = Object.entries(minutes).map(([id, minutesAfterStart]) => {
      const { name, lat, lon } = [...main.stops, ...TOWNS].find((stop) => stop.id === id) as Stop;
      return { id, name, minutesAfterStart, lat, lon };
    });
    const pairs = stops.flatMap((from, i) => stops.slice(i + 1).map((to) => ({ from: from.id, to: to.id })));
    const usual = pairs.map((pair, i) => ({ ...pair, fare: fares[i] }));
    return bothWays(startingRoute({ currency, timeZone, seats, stops, fares: usual, daysOnSale: DAYS_AHEAD }), times);
  });
  return [...bothWays(main, MAIN_TIMES), ...branches];
}
