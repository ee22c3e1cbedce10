// What a route's clients did, wherever it was read from. Instants are epoch milliseconds.
import type { MarketRelation } from '../../route/market.ts';

export const HOUR_MS = 3_600_000;

export interface ObservedDeparture {
  readonly departsAt: number;
  readonly demandFactor: number;
  /** Left out, it was on sale for as long as the history goes back. */
  readonly onSaleFrom?: number;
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
  readonly shopper: string | undefined;
}

/** A question that got a price, and whose answer is known. */
export interface Decision extends Observation {
  readonly price: number;
  readonly accepted: boolean;
}

export interface History {
  readonly observations: readonly Observation[];
  /** Those of the observations, and any that nobody asked about. */
  readonly departures: readonly ObservedDeparture[];
  /** The period in which every question was recorded. */
  readonly from: number;
  readonly until: number;
  /** Those who didn't buy were not recorded. */
  readonly salesOnly: boolean;
  /** If not, every observation has one seat, which says nothing about parties. */
  readonly seatsKnown: boolean;
}

export function isDecision(observation: Observation): observation is Decision {
  return observation.price !== undefined && observation.accepted !== undefined;
}

/** Below 0 for a ticket that was asked for while the vehicle was under way. */
export function hoursBefore({ departure, quotedAt }: Observation): number {
  return (departure.departsAt - quotedAt) / HOUR_MS;
}

function outranks(a: Observation, b: Observation): boolean {
  const [bought, otherBought] = [a.accepted === true, b.accepted === true];
  return bought === otherBought ? a.quotedAt >= b.quotedAt : bought;
}

/** Of one shopper's questions about one relation and departure, keeps the one that was bought, or else the last. */
export function withoutRepeats(observations: readonly Observation[]): Observation[] {
  const kept: Observation[] = [];
  const places = new Map<ObservedDeparture, Map<string, number>>();
  for (const observation of observations) {
    const { departure, relation, shopper } = observation;
    if (shopper === undefined) {
      kept.push(observation);
      continue;
    }
    const onDeparture = places.get(departure) ?? new Map<string, number>();
    places.set(departure, onDeparture);
    const key = `${relation.index} ${shopper}`;
    const place = onDeparture.get(key);
    if (place === undefined) onDeparture.set(key, kept.push(observation) - 1);
    else if (outranks(observation, kept[place])) kept[place] = observation;
  }
  return kept;
}
