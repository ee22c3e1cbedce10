// What a route's clients did, wherever it was read from. Instants are epoch milliseconds.
import { HOUR_MS } from '../../common/time.ts';
import type { MarketRelation } from '../../route/market.ts';

/** From one instant, included, until another. */
export interface Interval {
  readonly from: number;
  readonly until: number;
}

export interface ObservedDeparture {
  readonly departsAt: number;
  /** What was expected of it before `weekdays` and `hours`, and never what its sales suggested. */
  readonly demandFactor: number;
  /** Left out, it was on sale for as long as the history goes back. */
  readonly onSale?: readonly Interval[];
}

/** One client's question about one departure. */
export interface Observation {
  readonly departure: ObservedDeparture;
  readonly quotedAt: number;
  readonly relation: MarketRelation;
  readonly seats: number;
  /** Per seat. Undefined if none was offered. */
  readonly price: number | undefined;
  /** Undefined while the client may still decide. */
  readonly accepted: boolean | undefined;
  /** It was bought in exchange for another ticket. */
  readonly isExchange?: boolean;
  /** Its search counts as a client of another route, unless one of its rows here was bought. */
  readonly isElsewhere?: boolean;
  /** The fingerprints of their ids. */
  readonly shopper?: number;
  readonly search?: number;
}

/** An array will do. A large log is packed instead, and makes a new object each time that a row is looked at. */
export interface Observations<Row extends Observation = Observation> extends Iterable<Row> {
  readonly length: number;
  at(index: number): Row | undefined;
  filter(keep: (row: Row, index: number) => boolean): Observations<Row>;
}

/** A question that got a price, and whose answer is known. */
export interface Decision extends Observation {
  readonly price: number;
  readonly accepted: boolean;
}

export interface History {
  readonly observations: Observations;
  /** Those of the observations, and any that nobody asked about. */
  readonly departures: readonly ObservedDeparture[];
  /** The period in which every question was recorded. */
  readonly from: number;
  readonly until: number;
  /** By relation: when it was added to the route, or 0. There are no observations of it from before. */
  readonly soldSince?: readonly number[];
  /** Those who didn't buy were not recorded. */
  readonly salesOnly: boolean;
  /** If not, every observation has one seat, which says nothing about parties. */
  readonly seatsKnown: boolean;
}

export function isDecision(observation: Observation): observation is Decision {
  return observation.price !== undefined && observation.accepted !== undefined;
}

export function decisionsOf(observations: Observations): Observations<Decision> {
  return observations.filter(isDecision) as Observations<Decision>;
}

/** Below 0 for a ticket that was asked for while the vehicle was under way. */
export function hoursBefore({ departure, quotedAt }: Observation): number {
  return (departure.departsAt - quotedAt) / HOUR_MS;
}

/** Tells the place of a departure in this list. */
export function placesOf(departures: readonly ObservedDeparture[]): (departure: ObservedDeparture) => number {
  const places = new Map<ObservedDeparture, number>();
  for (const [place, departure] of departures.entries()) places.set(departure, place);
  return (departure) => places.get(departure) as number;
}
