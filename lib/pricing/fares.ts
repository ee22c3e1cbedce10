// One departure's fares at one moment. A fare is made in this order, each step winning over those before:
//
//   the best price; rules' and trials' factors, and rounding; `neverLower` and `ordered`;
//   the relation's limits; rules' bounds; the departure's overrides.
//
// `ordered` lowers a trip to the cheapest longer one. Where a floor forbids that, it raises the longer ones instead.

import type { Market, MarketRelation } from '../route/market.ts';
import { NO_LIMITS, type PriceLimits, PriceSearch } from './best-price.ts';
import {
  type Binding,
  type Bound,
  type Bounds,
  boundsOf,
  higher,
  isPromised,
  lower,
  type RuleBounds,
  within,
} from './fare-bounds.ts';
import type { Offer } from './pricer.ts';
import type { Sales } from './sales.ts';

export interface FareConditions extends RuleBounds {
  /** Below 0 it counts as 0. */
  readonly hoursBefore: number;
  /** The departure's own times its rules', before `weekdays`, `hours` and inference. Default 1. */
  readonly demandFactor?: number;
  /** In milliseconds. Without it, `weekdays` and `hours` don't apply. */
  readonly departsAt?: number;
  /** Of all the rules that apply. */
  readonly priceFactor?: number;
  /** Works like `priceFactor`, but imposes nothing. */
  readonly trialFactor?: number;
  overrideOf?(relation: MarketRelation): PriceLimits | undefined;
  /** Whether `ordered` must reckon with this other trip, if it has room. Default: yes. */
  onSale?(relation: MarketRelation, seats: number): boolean;
}

export type Fare =
  | (Extract<Offer, { available: true }> & {
      /** Whether a rule or an override set the price, so that a sale at it says less about demand. */
      readonly imposed: boolean;
      /** With no rule and no limit. Undefined if no price that is accepted covers the opportunity cost. */
      readonly bestPrice?: number;
      /** Why `price` is not `bestPrice`. */
      readonly binding?: Binding;
    })
  | Extract<Offer, { available: false }>;

/** A party's opportunity cost. The search tells the highest price that it might pay. */
export type Costs = (relation: MarketRelation, seats: number, search: PriceSearch) => number;

/** A trip's fare before `ordered` has compared it with the others. */
interface OwnFare {
  readonly opportunityCost: number;
  readonly bestPrice?: number;
  /** Undefined if it is protected. */
  readonly fare?: Bound;
}

/** What has been worked out for one size of party: by relation, and for `ordered` by span. */
interface PartyFares {
  readonly seats: number;
  readonly own: OwnFare[];
  readonly floorsInside: number[];
  readonly cheapestAround: number[];
}

const IMPOSING: readonly (Binding | undefined)[] = ['minFare', 'maxFare', 'overrideMinPrice', 'overrideMaxPrice'];

export class Fares {
  /** The one that is priced at: with `weekdays` and `hours`, and after inference. */
  readonly demandFactor: number;
  readonly expectedClients: number;
  /** The route's, at this moment. */
  readonly willingness: number;
  private readonly market: Market;
  private readonly sales: Sales;
  private readonly conditions: FareConditions;
  private readonly hoursBefore: number;
  private readonly costs: Costs;
  private readonly bounds: Bounds[] = [];
  private readonly parties: PartyFares[] = [];

  constructor(sales: Sales, conditions: FareConditions, costsAt: (demandFactor: number, clients: number) => Costs) {
    const { market } = sales;
    const { demandFactor = 1, departsAt } = conditions;
    this.market = market;
    this.sales = sales;
    this.conditions = conditions;
    this.hoursBefore = Math.max(0, conditions.hoursBefore);
    const expected = demandFactor * (departsAt === undefined ? 1 : market.calendarFactor(departsAt));
    this.demandFactor = sales.demandFactor(expected, this.hoursBefore);
    this.expectedClients = this.demandFactor * market.demand.clientsLeft(this.hoursBefore);
    this.willingness = market.willingness(this.hoursBefore);
    this.costs = costsAt(this.demandFactor, this.expectedClients);
  }

  /** It takes the relation itself to be on sale. */
  offer(relation: MarketRelation, seats: number): Fare {
    if (!this.fits(relation, seats)) return { available: false, reason: 'sold-out' };
    const party = this.party(seats);
    const { opportunityCost, bestPrice, fare } = this.own(relation, party);
    if (!fare) return { available: false, reason: 'protected' };
    const { price, by } = this.market.route.pricing?.ordered ? this.inOrder(relation, party, fare) : fare;
    const { least, most } = this.boundsOf(relation);
    const held =
      (price === least.price && IMPOSING.includes(least.by)) || (price === most.price && IMPOSING.includes(most.by));
    return {
      available: true,
      price,
      probability: this.market.accepts(relation, price, this.hoursBefore),
      opportunityCost,
      expectedClients: this.expectedClients,
      demandFactor: this.demandFactor,
      imposed: held || IMPOSING.includes(by) || bestPrice === undefined || (this.conditions.priceFactor ?? 1) !== 1,
      bestPrice,
      binding: price === bestPrice ? undefined : by,
    };
  }

  /** The whole party's, also where nothing is offered. Undefined if there is no room. */
  opportunityCost(relation: MarketRelation, seats: number): number | undefined {
    return this.fits(relation, seats) ? this.own(relation, this.party(seats)).opportunityCost : undefined;
  }

  private fits(relation: MarketRelation, seats: number): boolean {
    return !this.sales.overfull && this.sales.vehicle.fits(relation, seats);
  }

  private party(seats: number): PartyFares {
    this.parties[seats] ??= { seats, own: [], floorsInside: [], cheapestAround: [] };
    return this.parties[seats];
  }

  private boundsOf(relation: MarketRelation): Bounds {
    const { market, conditions } = this;
    this.bounds[relation.index] ??= boundsOf(market, relation, conditions, conditions.overrideOf?.(relation));
    return this.bounds[relation.index];
  }

  /** The least that it may cost: what its buyers were quoted, as far as its bounds allow. */
  private floor(relation: MarketRelation): Bound {
    const paid = this.sales.floor(relation);
    return within({ price: paid && this.market.prices.atLeast(paid), by: 'neverLower' }, this.boundsOf(relation));
  }

  private own(relation: MarketRelation, party: PartyFares): OwnFare {
    party.own[relation.index] ??= this.makeOwn(relation, party.seats);
    return party.own[relation.index];
  }

  private makeOwn(relation: MarketRelation, seats: number): OwnFare {
    const { market, conditions } = this;
    const now = market.relationsAt(this.hoursBefore)[relation.index];
    const override = conditions.overrideOf?.(relation);
    const search = new PriceSearch(market, now, override, this.willingness);
    const opportunityCost = this.costs(relation, seats, search);
    const cost = opportunityCost / seats + relation.costPerSeat;
    const limited = search.best(cost)?.price;
    const hasLimits =
      (override?.minPrice ?? override?.maxPrice ?? relation.minPrice ?? relation.maxPrice) !== undefined;
    const free = hasLimits ? new PriceSearch(market, now, NO_LIMITS, this.willingness) : search;
    const bestPrice = hasLimits ? free.best(cost)?.price : limited;
    // A ceiling of 0 stops sales, and no rule makes it a gift.
    const promised = isPromised(relation, conditions) && this.boundsOf(relation).most.price > 0;
    if (limited === undefined && !promised) return { opportunityCost, bestPrice };

    const bounds = this.boundsOf(relation);
    // A seat that is promised, though it is worth more than anyone pays, asks for its worth.
    let fare: Bound = { price: bestPrice ?? market.prices.atLeast(Math.max(cost, free.highestPrice ?? 0)) };
    const { priceFactor = 1, trialFactor = 1 } = conditions;
    if (priceFactor * trialFactor !== 1) {
      const price = market.prices.nearest(fare.price * priceFactor * trialFactor);
      fare = { price, by: priceFactor === 1 ? 'trial' : 'priceFactor' };
    } else if (limited !== undefined && limited !== bestPrice) {
      // The gain can have several peaks, so the best price within the limits need not be at one of them.
      fare = { price: limited, by: within(fare, bounds).by };
    }
    return { opportunityCost, bestPrice, fare: within(higher(fare, this.floor(relation)), bounds) };
  }

  private inOrder(relation: MarketRelation, party: PartyFares, fare: Bound): Bound {
    const { firstLeg, endLeg } = relation;
    const { prices } = this.market;
    const around = Math.min(
      this.cheapestAround(firstLeg - 1, endLeg, party),
      this.cheapestAround(firstLeg, endLeg + 1, party),
    );
    const lowered = lower(fare, { price: prices.atMost(around) > 0 ? prices.atMost(around) : around, by: 'ordered' });
    return higher(higher(lowered, this.floor(relation)), this.aboveShorter(relation, party));
  }

  /** The highest floor of a shorter trip within it, as far as its own bounds allow. */
  private aboveShorter(relation: MarketRelation, party: PartyFares): Bound {
    const { firstLeg, endLeg } = relation;
    const inside = Math.max(
      this.floorsInside(firstLeg + 1, endLeg, party),
      this.floorsInside(firstLeg, endLeg - 1, party),
    );
    return within({ price: inside && this.market.prices.atLeast(inside), by: 'ordered' }, this.boundsOf(relation));
  }

  /** The highest floor of any trip on sale within these legs. */
  private floorsInside(firstLeg: number, endLeg: number, party: PartyFares): number {
    if (firstLeg >= endLeg) return 0;
    const span = firstLeg * this.market.legs + endLeg;
    if (party.floorsInside[span] === undefined) {
      const inside = Math.max(
        this.floorsInside(firstLeg + 1, endLeg, party),
        this.floorsInside(firstLeg, endLeg - 1, party),
      );
      const relation = this.market.relationOver({ firstLeg, endLeg });
      const floor = relation ? this.floor(relation).price : 0;
      party.floorsInside[span] = relation && floor > inside && this.fareOnSale(relation, party) ? floor : inside;
    }
    return party.floorsInside[span];
  }

  /** The lowest fare of any trip on sale over all these legs. */
  private cheapestAround(firstLeg: number, endLeg: number, party: PartyFares): number {
    if (firstLeg < 0 || endLeg > this.market.legs) return Number.POSITIVE_INFINITY;
    const span = firstLeg * this.market.legs + endLeg;
    if (party.cheapestAround[span] === undefined) {
      const relation = this.market.relationOver({ firstLeg, endLeg });
      const fare = relation && this.fareOnSale(relation, party);
      party.cheapestAround[span] = Math.min(
        fare ? higher(fare, this.aboveShorter(relation, party)).price : Number.POSITIVE_INFINITY,
        this.cheapestAround(firstLeg - 1, endLeg, party),
        this.cheapestAround(firstLeg, endLeg + 1, party),
      );
    }
    return party.cheapestAround[span];
  }

  private fareOnSale(relation: MarketRelation, party: PartyFares): Bound | undefined {
    const onSale = this.fits(relation, party.seats) && (this.conditions.onSale?.(relation, party.seats) ?? true);
    return onSale ? this.own(relation, party).fare : undefined;
  }
}
