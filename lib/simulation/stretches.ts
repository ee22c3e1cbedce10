import type { Market, MarketRelation } from '../route/market.ts';
import { lastAtOrBelow } from '../route/search.ts';

const EQUAL_PARTS = 32;

export interface Stretch {
  /** When half of its clients have come. */
  readonly hoursBefore: number;
  /** The hours before departure at which it ends. */
  readonly untilHours: number;
  /** The share of all clients who ask during it. */
  readonly share: number;
  /** The share of all clients who ask after it. */
  readonly shareLater: number;
}

/** The booking period in parts of equal demand, cut again where a relation's period begins. The last comes first. */
export class Stretches {
  readonly all: readonly Stretch[];
  private readonly ends: readonly number[];

  constructor({ demand, periodEdges }: Market) {
    const equal = Array.from({ length: EQUAL_PARTS }, (_, i) => i / EQUAL_PARTS);
    const edges = periodEdges.map((hours) => demand.clientsLeft(hours) / demand.total).filter((share) => share < 1);
    const cuts = [...new Set([...equal, ...edges]), 1].sort((a, b) => a - b);
    const hoursAt = (share: number): number => demand.hoursWhenLeft(share * demand.total);
    this.all = cuts.slice(1).map((cut, i) => ({
      hoursBefore: hoursAt((cuts[i] + cut) / 2),
      untilHours: hoursAt(cuts[i]),
      share: cut - cuts[i],
      shareLater: cuts[i],
    }));
    this.ends = this.all.map(({ untilHours }) => untilHours);
  }

  /** The place in `all` of the stretch that holds this moment. */
  at(hoursBefore: number): number {
    return lastAtOrBelow(this.ends, hoursBefore);
  }
}

/** The relations with their shares of the whole booking period's clients. */
export function relationsOverall(market: Market): MarketRelation[] {
  const { all } = new Stretches(market);
  return market.relations.map((relation) => ({
    ...relation,
    share: all.reduce(
      (sum, { hoursBefore, share }) => sum + share * market.relationsAt(hoursBefore)[relation.index].share,
      0,
    ),
  }));
}
