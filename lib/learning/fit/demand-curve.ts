import { DemandCurve } from '../../route/demand.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { DemandPoint } from '../../route/schema.ts';
import type { LeadTimes } from './lead-times.ts';

/** The guess's shape weighs as much as so many clients, but never more than two departures. */
const GUESS = { clients: 10, departures: 2 };
/** So each point's lead time is about 1.4 times the one before. */
const CELLS_A_POINT = 7;
/** No points are spent on the last hours in which fewer than this share of the clients ask. */
const NEGLIGIBLE_SHARE = 0.02;

/** For each cell of lead time: the clients who asked, and the hours watched, times their demand factors. */
export interface Arrivals {
  readonly clients: readonly number[];
  readonly hours: readonly number[];
}

export interface DemandFit {
  readonly points: DemandPoint[];
  /** The share of the guess's clients who ask at lead times that were watched. */
  readonly coverage: number;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const significant = (value: number): number => Number(value.toPrecision(4));

/** Rounded for people to read, and scaled down to a route's limit if it is above. */
export function tidyDemand(points: readonly DemandPoint[]): DemandPoint[] {
  const scale = Math.min(1, (0.999 * ROUTE_LIMITS.expectedClients) / new DemandCurve(points).total);
  return points
    .map(({ hoursBefore, perHour }) => ({ hoursBefore, perHour: significant(perHour * scale) }))
    .sort((a, b) => b.hoursBefore - a.hoursBefore);
}

/** Each cell's clients go to the two points around it, so the curve's total is exactly theirs. */
function toPoints({ edges, cells }: LeadTimes, clients: readonly number[]): DemandPoint[] {
  const negligible = NEGLIGIBLE_SHARE * sum(clients);
  let first = 0;
  for (let left = negligible; first < cells - 1 && left >= clients[first]; first++) left -= clients[first];
  const knots = [cells];
  while (knots[0] - CELLS_A_POINT > first) knots.unshift(knots[0] - CELLS_A_POINT);
  knots.unshift(0);

  const shares = knots.map(() => 0);
  for (let k = 1; k < knots.length; k++) {
    const [near, far] = [edges[knots[k - 1]], edges[knots[k]]];
    for (let cell = knots[k - 1]; cell < knots[k]; cell++) {
      const way = ((edges[cell] + edges[cell + 1]) / 2 - near) / (far - near);
      shares[k - 1] += clients[cell] * (1 - way);
      shares[k] += clients[cell] * way;
    }
  }
  return knots.map((knot, k) => {
    const hours = (edges[knots[k + 1] ?? knot] - edges[knots[k - 1] ?? knot]) / 2;
    return { hoursBefore: edges[knot], perHour: shares[k] / hours };
  });
}

/** Clients over hours watched. Where those are few, the guess's curve fills in, scaled toward the level seen. */
export function fitDemandCurve(guess: DemandCurve, times: LeadTimes, { clients, hours }: Arrivals): DemandFit {
  const guessed = hours.map(
    (_, cell) => guess.clientsLeft(times.edges[cell + 1]) - guess.clientsLeft(times.edges[cell]),
  );
  const watched = hours.map((value, cell) => value / times.width(cell));
  const expected = sum(guessed.map((value, cell) => value * watched[cell]));
  const covered = sum(guessed.map((value, cell) => value * Math.min(1, watched[cell])));
  const coverage = guess.total > 0 ? covered / guess.total : 1;
  // A rush in the last hours says little about the weeks before, so the level carries over only as far as was watched.
  const level = ((sum(clients) + GUESS.clients) / (expected + GUESS.clients)) ** coverage;
  const weight = Math.min(GUESS.departures, GUESS.clients / (level * guess.total));
  const estimates = guessed.map((value, cell) => (clients[cell] + weight * level * value) / (watched[cell] + weight));
  return { points: tidyDemand(toPoints(times, estimates)), coverage };
}
