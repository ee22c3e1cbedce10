// What learning has made of a route since the operator last wrote it.
import type { Revision } from '../../catalogue/record.ts';
import { isoOf } from '../../common/time.ts';
import { searchAt } from '../../pricing/best-price.ts';
import { WEEKDAYS, type Weekday } from '../../route/local-time.ts';
import { Market, type MarketRelation } from '../../route/market.ts';
import type { Services } from '../../sales/services.ts';
import type { NamedStop } from '../standing.ts';

export interface Change {
  readonly before: number;
  readonly after: number;
}

export interface Changes {
  readonly clients: Change;
  readonly demandSpread: Change;
  /** What the last client pays, over what the first does. */
  readonly lateWillingness: Change;
  readonly weekdays: readonly (Change & { readonly weekday: Weekday })[];
  readonly relations: readonly {
    readonly from: NamedStop;
    readonly to: NamedStop;
    readonly share: Change;
    /** The best with seats to spare, when half of the clients have come; 0 if no fare gains anything. */
    readonly fare: Change;
  }[];
}

export interface Learned {
  readonly learns: boolean;
  readonly refits: number;
  readonly since: { readonly revision: number; readonly createdAt: string };
  readonly learnedAt?: string;
  readonly changes?: Changes;
}

const MOST_RELATIONS = 20;
const LOOKING_BACK = { pages: 10, limit: 100 };

/** The operator's latest revision, or else the oldest that is looked at. */
async function lastWritten({ catalogue }: Services, id: string, latest: Revision): Promise<Revision> {
  let oldest = latest;
  let cursor: string | undefined;
  for (let page = 0; page < LOOKING_BACK.pages && oldest.author !== 'operator'; page++) {
    const { items, next } = await catalogue.revisions(id, { cursor, limit: LOOKING_BACK.limit });
    oldest = items.find(({ author }) => author === 'operator') ?? items.at(-1) ?? oldest;
    if (!next) break;
    cursor = next;
  }
  return oldest;
}

function changesBetween(before: Market, after: Market): Changes {
  const change = (figure: (market: Market) => number): Change => ({ before: figure(before), after: figure(after) });
  const stop = (position: number): NamedStop => {
    const { id, name } = after.route.stops[position];
    return { id, name };
  };
  const halfway = after.demand.hoursWhenLeft(after.demand.total / 2);
  const fare = (market: Market, relation?: MarketRelation): number =>
    (relation && searchAt(market, relation, halfway).best(relation.costPerSeat)?.price) ?? 0;
  const mostAsked = after.relations.toSorted((a, b) => b.share - a.share).slice(0, MOST_RELATIONS);
  return {
    clients: change(({ demand }) => demand.total),
    demandSpread: change(({ route }) => route.demandSpread ?? 0),
    lateWillingness: change((market) => market.willingness(0) / market.willingness(market.demand.horizonHours)),
    weekdays: WEEKDAYS.map((weekday) => ({ weekday, ...change(({ route }) => route.weekdays?.[weekday] ?? 1) })),
    relations: mostAsked.map((relation) => ({
      from: stop(relation.firstLeg),
      to: stop(relation.endLeg),
      share: change((market) => market.relationOver(relation)?.share ?? 0),
      fare: change((market) => fare(market, market.relationOver(relation))),
    })),
  };
}

export async function learnedOf(services: Services, id: string): Promise<Learned> {
  const { learn, latest, route } = await services.catalogue.get(id);
  const { revision, createdAt, document } = await lastWritten(services, id, latest);
  const facts = { learns: learn, refits: latest.revision - revision, since: { revision, createdAt: isoOf(createdAt) } };
  if (facts.refits <= 0) return { ...facts, refits: 0 };
  const written = new Market(await services.solving.documents.get(document));
  return { ...facts, learnedAt: isoOf(latest.createdAt), changes: changesBetween(written, new Market(route)) };
}
