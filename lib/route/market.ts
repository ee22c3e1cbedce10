import { currencyScale, toMinor } from '../common/currency.ts';
import { acceptanceAt } from './acceptance.ts';
import { DemandCurve } from './demand.ts';
import { localTime } from './local-time.ts';
import { periodEdges, relationIn } from './periods.ts';
import { PriceGrid } from './price-grid.ts';
import type { Relation, Route } from './schema.ts';
import { interpolate } from './search.ts';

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

/** `A` for `A~2`, a route's second call at that stop. Any other id is its own stop. */
export function stopOfCall(id: string): string {
  return id.replace(/(?<=.)~([2-9]|[1-9]\d)$/, '');
}

/** A route in the form that calculations want: stops as positions, weights normalised, defaults filled in. */
export class Market {
  readonly route: Route;
  readonly legs: number;
  readonly seats: number;
  /** With their own popularity and acceptance, which hold before any period begins. */
  readonly relations: readonly MarketRelation[];
  /** The sizes with a weight above 0, smallest first. */
  readonly parties: readonly Party[];
  /** The mean seats that a client asks for, leaving out parties too large for the vehicle. */
  readonly seatsPerClient: number;
  readonly demand: DemandCurve;
  readonly scale: number;
  readonly priceStepMinor: number;
  readonly prices: PriceGrid;
  /** The hours before departure at which some relation's period begins, rising. */
  readonly periodEdges: readonly number[];
  /** Whether clients differ by when they ask: it has `willingness` or `periods`. */
  readonly changes: boolean;
  readonly method: 'poisson' | 'continuous';
  /** The highest price in any profile: the yardstick of accuracy. */
  readonly topPrice: number;
  private readonly positions: Map<string, number>;
  private readonly byStops: (MarketRelation | undefined)[];
  private readonly byPeriod: (readonly MarketRelation[] | undefined)[] = [];
  private readonly willingnessHours: number[];
  private readonly willingnessAt: (point: number) => number;

  constructor(route: Route) {
    this.route = route;
    this.legs = route.stops.length - 1;
    this.seats = route.vehicle.seats;
    this.demand = new DemandCurve(route.demand);
    this.scale = currencyScale(route.currency);
    this.priceStepMinor = route.pricing?.priceStep ? toMinor(route.pricing.priceStep, this.scale) : 1;
    this.prices = new PriceGrid(this.scale, this.priceStepMinor, toMinor(route.pricing?.priceOffset ?? 0, this.scale));
    this.periodEdges = periodEdges(route);
    this.changes = route.willingness !== undefined || this.periodEdges.length > 0;
    this.method = route.pricing?.method ?? (this.changes ? 'continuous' : 'poisson');
    const willingness = (route.willingness ?? [{ hoursBefore: 0, factor: 1 }]).toSorted(
      (a, b) => a.hoursBefore - b.hoursBefore,
    );
    this.willingnessHours = willingness.map((point) => point.hoursBefore);
    this.willingnessAt = (point) => willingness[point].factor;
    this.positions = new Map(route.stops.map((stop, i) => [stop.id, i]));

    const popularity = route.relations.reduce((sum, relation) => sum + relation.popularity, 0);
    // After a leading spread, V8 would give each a shape of its own, and reading them would take a fifth of an offer.
    this.relations = route.relations.map((relation, index) => ({
      index,
      ...relation,
      firstLeg: this.position(relation.from),
      endLeg: this.position(relation.to),
      share: relation.popularity / popularity,
      costPerSeat: relation.costPerSeat ?? 0,
    }));
    this.byStops = new Array(route.stops.length ** 2).fill(undefined);
    for (const relation of this.relations) this.byStops[this.key(relation.firstLeg, relation.endLeg)] = relation;
    this.topPrice = Math.max(
      ...route.relations.map(({ acceptance, periods = [] }) =>
        periods.reduce(
          (top, period) => Math.max(top, period.acceptance?.at(-1)?.price ?? 0),
          acceptance[acceptance.length - 1].price,
        ),
      ),
    );

    const sizes = Object.entries(route.partySizes ?? { 1: 1 }).filter(([, weight]) => weight > 0);
    const weights = sizes.reduce((sum, [, weight]) => sum + weight, 0);
    this.parties = sizes.map(([seats, weight]) => ({ seats: Number(seats), share: weight / weights }));
    this.seatsPerClient = this.seatsAsked(this.seats);
  }

  /** `seatsPerClient`, for a vehicle of any size. */
  seatsAsked(capacity: number): number {
    return this.parties.reduce((sum, { seats, share }) => sum + (seats <= capacity ? seats * share : 0), 0);
  }

  /** A stop's place in travel order, or −1. */
  position(stopId: string): number {
    return this.positions.get(stopId) ?? -1;
  }

  /** The relation between two stop ids, if it is sold. */
  relation(from: string, to: string): MarketRelation | undefined {
    return this.relationOver({ firstLeg: this.position(from), endLeg: this.position(to) });
  }

  /**
   * The relation that a question means. A second call at `A` has the id `A~2`, so `A` means the relation with exactly
   * those ids if there is one, else whichever call gives the shorter ride.
   */
  relationAsked(from: string, to: string): MarketRelation | undefined {
    return this.relation(from, to) ?? this.shortestRide(from, to);
  }

  private shortestRide(from: string, to: string): MarketRelation | undefined {
    const calls = (id: string): string[] =>
      [...this.positions.keys()].filter((call) => call === id || stopOfCall(call) === id);
    const ends = calls(to);
    const rides = calls(from).flatMap((start) => ends.flatMap((end) => this.relation(start, end) ?? []));
    const minutes = ({ firstLeg, endLeg }: Span): number =>
      this.arrivalMinutes(endLeg) - (this.route.stops[firstLeg].minutesAfterStart ?? 0);
    return rides.sort((a, b) => minutes(a) - minutes(b) || a.endLeg - a.firstLeg - (b.endLeg - b.firstLeg))[0];
  }

  /** When the vehicle reaches the stop at this position, in minutes after its start. */
  arrivalMinutes(position: number): number {
    const { arrivesAfterStart, minutesAfterStart } = this.route.stops[position];
    return arrivesAfterStart ?? minutesAfterStart ?? 0;
  }

  relationOver({ firstLeg, endLeg }: Span): MarketRelation | undefined {
    return firstLeg < 0 || endLeg < 0 ? undefined : this.byStops[this.key(firstLeg, endLeg)];
  }

  /** A client who asks then accepts this times the price that the profile accepts. */
  willingness(hoursBefore: number): number {
    return interpolate(this.willingnessHours, hoursBefore, this.willingnessAt);
  }

  /**
   * The relations, in the route's order, with the `acceptance`, `popularity` and `share` of that time. Willingness is
   * not in them. All of one period get the same list.
   */
  relationsAt(hoursBefore: number): readonly MarketRelation[] {
    const { periodEdges } = this;
    if (periodEdges.length === 0 || hoursBefore > periodEdges[periodEdges.length - 1]) return this.relations;
    return this.relationsIn(periodEdges.findIndex((edge) => hoursBefore <= edge));
  }

  private relationsIn(period: number): readonly MarketRelation[] {
    if (!this.byPeriod[period]) {
      const relations = this.relations.map((relation) => relationIn(relation, this.periodEdges[period]));
      const popularity = relations.reduce((sum, relation) => sum + relation.popularity, 0);
      this.byPeriod[period] = relations.map((relation) => ({ ...relation, share: relation.popularity / popularity }));
    }
    return this.byPeriod[period];
  }

  /** The chance that a client who asks then buys at this price, with periods and willingness. */
  accepts({ index }: MarketRelation, price: number, hoursBefore: number): number {
    // A price at the very end of a profile must not fall off it by rounding.
    const asProfile = (price / this.willingness(hoursBefore)) * (1 - 1e-14);
    return acceptanceAt(this.relationsAt(hoursBefore)[index].acceptance, asProfile);
  }

  /** `weekdays` times `hours`, for a departure that starts at this instant, in milliseconds. */
  calendarFactor(departsAt: number): number {
    const { weekdays, hours, timeZone } = this.route;
    if (!weekdays && !hours) return 1;
    const { weekday, hour } = localTime(timeZone, departsAt);
    return (weekdays?.[weekday] ?? 1) * (hours?.[hour] ?? 1);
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
