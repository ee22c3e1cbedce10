// What is copied from a route's document into its record, so that bookings and lists need nothing from S3.

import type { Span } from '../route/market.ts';
import type { Route, Stop } from '../route/schema.ts';
import { timesOfRoute } from '../route/stop-times.ts';
import { type Facts, hashOfShape, type Shape, type StoredOutline, shapeOf, type Times } from './record.ts';

export function outlineOf(route: Route): StoredOutline {
  const stopIds = route.stops.map(({ id }) => id);
  const ends = stopIds.map(() => 0n);
  for (const { from, to } of route.relations) ends[stopIds.indexOf(from)] |= 1n << BigInt(stopIds.indexOf(to));
  return {
    shape: hashOfShape(shapeOf(route)),
    ...timesOfRoute(route),
    relations: ends.map((bits) => bits.toString(16)),
  };
}

export function factsOf({ timeZone, currency, vehicle, stops }: Route): Facts {
  const named = ({ id, name }: Stop): Facts['firstStop'] => ({ id, name });
  const [firstStop, lastStop] = [named(stops[0]), named(stops[stops.length - 1])];
  return { timeZone, currency, seats: vehicle.seats, stopCount: stops.length, firstStop, lastStop };
}

export class Outline implements Times {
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
    const digit = this.stored.relations[firstLeg]?.at(-1 - (endLeg >> 2)) ?? '0';
    return ((Number.parseInt(digit, 16) >> (endLeg & 3)) & 1) === 1;
  }
}
