import { currencyScale, toMinor } from '../common/currency.ts';
import { DemandCurve } from './demand.ts';
import type { Relation, Route } from './schema.ts';

/** The legs from `firstLeg` up to, but not including, `endLeg`. They are also the positions of its two stops. */
export interface Span {
  readonly firstLeg: number;
  readonly endLeg: number;
}

export interface MarketRelation extends Relation, Span {
  /** Its place in the route's `relations`. */
  readonly index: number;
  /** Its popularity, normalised. */
  readonly share: number;
  readonly costPerSeat: number;
}

export interface Party {
  readonly seats: number;
  readonly share: number;
}

/** A route in the form that calculations want: stops as positions, weights normalised, defaults filled in. */
export class Market {
  readonly route: Route;
  readonly legs: number;
  readonly seats: number;
  readonly relations: readonly MarketRelation[];
  /** The sizes with a weight above 0, smallest first. */
  readonly parties: readonly Party[];
  /** The mean seats that a client asks for, leaving out parties too large for the vehicle. */
  readonly seatsPerClient: number;
  readonly demand: DemandCurve;
  readonly scale: number;
  readonly priceStepMinor: number;
  /** The highest price in any profile: the yardstick of accuracy. */
  readonly topPrice: number;
  private readonly positions: Map<string, number>;
  private readonly byStops: Map<number, MarketRelation>;

  constructor(route: Route) {
    this.route = route;
    this.legs = route.stops.length - 1;
    this.seats = route.vehicle.seats;
    this.demand = new DemandCurve(route.demand);
    this.scale = currencyScale(route.currency);
    this.priceStepMinor = route.pricing?.priceStep ? toMinor(route.pricing.priceStep, this.scale) : 1;
    this.positions = new Map(route.stops.map((stop, i) => [stop.id, i]));

    const popularity = route.relations.reduce((sum, relation) => sum + relation.popularity, 0);
    this.relations = route.relations.map((relation, index) => ({
      ...relation,
      index,
      firstLeg: this.position(relation.from),
      endLeg: this.position(relation.to),
      share: relation.popularity / popularity,
      costPerSeat: relation.costPerSeat ?? 0,
    }));
    this.byStops = new Map(this.relations.map((relation) => [this.key(relation.firstLeg, relation.endLeg), relation]));
    this.topPrice = Math.max(...route.relations.map(({ acceptance }) => acceptance[acceptance.length - 1].price));

    const sizes = Object.entries(route.partySizes ?? { 1: 1 }).filter(([, weight]) => weight > 0);
    const weights = sizes.reduce((sum, [, weight]) => sum + weight, 0);
    this.parties = sizes.map(([seats, weight]) => ({ seats: Number(seats), share: weight / weights }));
    this.seatsPerClient = this.parties.reduce(
      (sum, { seats, share }) => sum + (seats <= this.seats ? seats * share : 0),
      0,
    );
  }

  /** A stop's place in travel order, or −1. */
  position(stopId: string): number {
    return this.positions.get(stopId) ?? -1;
  }

  /** The relation between two stop ids, if it is sold. */
  relation(from: string, to: string): MarketRelation | undefined {
    return this.relationOver({ firstLeg: this.position(from), endLeg: this.position(to) });
  }

  relationOver({ firstLeg, endLeg }: Span): MarketRelation | undefined {
    return firstLeg < 0 || endLeg < 0 ? undefined : this.byStops.get(this.key(firstLeg, endLeg));
  }

  /** What `vehicle.cost.legs` charges for one leg at this load. */
  legCost(leg: number, load: number): number {
    const costs = this.route.vehicle.cost?.legs?.[leg];
    return costs ? costs[Math.min(load, costs.length - 1)] : 0;
  }

  private key(firstLeg: number, endLeg: number): number {
    return firstLeg * (this.legs + 1) + endLeg;
  }
}
