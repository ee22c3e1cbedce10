// What a booking needs to know of its route. It is kept in the route's record, so that booking needs nothing from S3.
import type { Span } from '../route/market.ts';
import type { Route } from '../route/schema.ts';
import { hashOfShape, type Shape, type StoredOutline, shapeOf } from './record.ts';

export function outlineOf(route: Route): StoredOutline {
  const positions = new Map(route.stops.map(({ id }, i) => [id, i]));
  const ends = route.stops.map(() => 0n);
  for (const { from, to } of route.relations)
    ends[positions.get(from) as number] |= 1n << BigInt(positions.get(to) as number);
  const minutes = route.stops.map(({ minutesAfterStart = 0 }) => minutesAfterStart);
  return {
    shape: hashOfShape(shapeOf(route)),
    minutes,
    arrivals: route.stops.map(({ arrivesAfterStart }, i) => arrivesAfterStart ?? minutes[i]),
    relations: ends.map((bits) => bits.toString(16)),
  };
}

export class Outline {
  /** For each stop, in minutes after the start: when the vehicle leaves it, and when it gets there. */
  readonly minutes: readonly number[];
  readonly arrivals: readonly number[];

  constructor(private readonly stored: StoredOutline) {
    this.minutes = stored.minutes;
    this.arrivals = stored.arrivals;
  }

  hasShape(shape: Shape): boolean {
    return hashOfShape(shape) === this.stored.shape;
  }

  sells({ firstLeg, endLeg }: Span): boolean {
    return hasRelation(this.stored.relations, firstLeg, endLeg);
  }
}

export function hasRelation(relations: StoredOutline['relations'], from: number, to: number): boolean {
  const digits = relations[from] ?? '';
  return ((Number.parseInt(digits.at(-1 - (to >> 2)) ?? '0', 16) >> (to & 3)) & 1) === 1;
}
