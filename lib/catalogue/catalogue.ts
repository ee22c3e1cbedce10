import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { mapAtOnce } from '../common/batches.ts';
import { changeOf, type NewEvent } from '../common/event.ts';
import { idSchema } from '../common/id.ts';
import { show } from '../common/input-error.ts';
import { decodeCursor, encodeCursor, type Page, type PageRequest } from '../common/page.ts';
import { checkPrecondition, type Edit } from '../common/precondition.ts';
import { Refusal } from '../common/refusal.ts';
import type { Log } from '../common/telemetry.ts';
import { MINUTE_MS } from '../common/time.ts';
import { planTables } from '../pricing/plan.ts';
import { Market } from '../route/market.ts';
import { parseRoute } from '../route/parse.ts';
import type { Route } from '../route/schema.ts';
import { type Documents, ifLost } from './documents.ts';
import type { Jobs } from './jobs.ts';
import { factsOf, Outline, outlineOf } from './outline.ts';
import { lastBoardingMinutes, type Revision, type RouteRecord } from './record.ts';
import { noSuchRoute, type Records, unlessDeleted } from './records.ts';
import type { RouteMap, RouteStore } from './stores.ts';

const AT_ONCE = 16;

interface Parts {
  readonly store: RouteStore;
  readonly records: Records;
  readonly documents: Documents<Route>;
  readonly map: RouteMap;
  readonly jobs: Jobs;
  readonly departures: { anyFrom(route: string, instant: number): Promise<boolean> };
  readonly now: () => number;
  readonly log: Log;
}

/** A route with its latest accepted document, which may not be solved yet. */
export interface StoredRoute extends RouteRecord {
  readonly route: Route;
}

type CompleteRecord = RouteRecord & Required<Pick<RouteRecord, 'outline' | 'facts'>>;

/** The actor is the author by default. */
interface Publication extends Partial<Edit> {
  readonly author: Revision['author'];
  readonly restoredFrom?: number;
  readonly summary?: string;
  /** Replaces learning's state in the same write. Left out, the state stays. */
  readonly learningState?: unknown;
}

export function tagOf(record: RouteRecord): string {
  return String(record.latest.revision);
}

/** The routes and their revisions. */
export class Catalogue {
  constructor(private readonly parts: Parts) {}

  async find(id: string): Promise<StoredRoute | undefined> {
    const found = await this.parts.records.read(id);
    if (!found) return undefined;
    const record = await this.parts.jobs.chase(found);
    return { ...record, route: await this.parts.documents.get(record.latest.document) };
  }

  async get(id: string): Promise<StoredRoute> {
    const stored = await this.find(id);
    if (!stored) throw noSuchRoute(id);
    return stored;
  }

  /** The document that quotes go by; the latest one where no table can price new departures yet. */
  async onSale(id: string): Promise<Route> {
    const { records, documents } = this.parts;
    const { latest, shape, table } = await this.completed(await records.require(id));
    return documents.get((table?.outline?.shape === shape ? table : latest).document);
  }

  /**
   * Of the revision that `onSale` gives, and as fresh as a quote's table. A record from before `routeRevision` is read
   * again. Undefined if the route was deleted.
   */
  async outline(id: string, routeRevision = 0): Promise<Outline | undefined> {
    const record = await this.parts.records.since(id, routeRevision);
    return record && this.outlineIn(record);
  }

  async outlineIn(record: RouteRecord): Promise<Outline> {
    const { shape, table, outline } = await this.completed(record);
    return new Outline(table?.outline?.shape === shape ? table.outline : outline);
  }

  /** The record, with what format 1 lacks filled in from the documents. */
  async completed(record: RouteRecord): Promise<CompleteRecord> {
    const { documents } = this.parts;
    const { latest, table } = record;
    const solved = table && (table.outline ?? outlineOf(await documents.get(table.document)));
    return {
      ...record,
      outline: record.outline ?? outlineOf(await documents.get(latest.document)),
      facts: record.facts ?? factsOf(await documents.get(latest.document)),
      table: table && { ...table, outline: solved },
    };
  }

  /** Stores what `completed` gives, where that is more than is stored. */
  async upgrade(id: string): Promise<void> {
    await this.parts.records.replace(id, async (stored) => {
      if (!stored || stored.deleted || (stored.facts && (!stored.table || stored.table.outline))) return undefined;
      const record = await this.completed(stored).catch(ifLost);
      return record && { record };
    });
  }

  async list({ cursor, limit }: PageRequest): Promise<Page<RouteRecord>> {
    const { store, records, jobs } = this.parts;
    const ids = await store.ids(limit + 1, cursor === undefined ? undefined : decodeCursor('routes', cursor, idSchema));
    const found = (await records.loadAll(ids.slice(0, limit))).flatMap((record) => unlessDeleted(record) ?? []);
    const items = await mapAtOnce(found, AT_ONCE, async (record) => {
      const chased = await jobs.chase(record);
      return (await this.completed(chased).catch(ifLost)) ?? chased;
    });
    return { items, next: ids.length > limit ? encodeCursor('routes', ids[limit - 1]) : undefined };
  }

  /** Makes a document the route's latest revision, and starts its solve. Gives that revision's number. */
  async publish(id: string, document: unknown, publication: Publication): Promise<number> {
    const { store, records, documents, jobs, map, now } = this.parts;
    const { author, actor = author, precondition = {}, restoredFrom, summary, learningState } = publication;
    const route = parseRoute(document);
    planTables(new Market(route));
    await map.admit(id, route);
    const outline = outlineOf(route);
    const { shape } = outline;
    const nonce = randomUUID();
    let latest: Revision | undefined;

    await records.replace(id, async (stored) => {
      if (stored && latest && (await this.findRevision(stored, latest.revision))?.nonce === nonce) return undefined;
      const live = unlessDeleted(stored);
      checkPrecondition(precondition, `route ${show(id)}`, live && tagOf(live));
      if (live && live.shape !== shape) await this.requireUnused(live, 'its stop ids, seats and currency must stay');

      const hash = latest?.document ?? (await documents.put(route));
      if (live) await store.archive(id, live.latest);
      const revision = (stored?.latest.revision ?? 0) + 1;
      latest = { revision, author, createdAt: now(), restoredFrom, summary, document: hash, nonce };
      const record = {
        ...(live ?? { id, firstRevision: revision, createdAt: latest.createdAt }),
        latest,
        name: route.name,
        learn: route.learn ?? false,
        shape,
        outline,
        facts: factsOf(route),
        ownTimes: live?.shape === shape ? live.ownTimes : undefined,
        boardingMinutes: lastBoardingMinutes(route),
        work: jobs.newWork(),
        error: undefined,
        learning: learningState === undefined ? live?.learning : { revision, state: learningState },
      };
      return { record, event: await this.eventOf(id, actor, live, { revision, ...route }) };
    });
    await this.tellMap(id);
    await jobs.send(id);
    return (latest as Revision).revision;
  }

  /** Publishes an earlier revision's document anew. */
  async restore(id: string, revision: number, edit: Edit): Promise<number> {
    const { route } = await this.revision(id, revision);
    return this.publish(id, route, { ...edit, author: 'operator', restoredFrom: revision });
  }

  async delete(id: string, { actor, precondition = {} }: Edit): Promise<void> {
    let first: RouteRecord | undefined;
    await this.parts.records.replace(id, async (stored) => {
      if (!stored || stored.deleted) return undefined;
      first ??= stored;
      // A second try must not delete a namesake that was made since the first.
      if (stored.firstRevision !== first.firstRevision) return undefined;
      checkPrecondition(precondition, `route ${show(id)}`, tagOf(stored));
      await this.requireUnused(stored, 'it cannot be deleted');
      const record = { ...stored, deleted: true, table: undefined, work: undefined, learning: undefined };
      return { record, event: await this.eventOf(id, actor, stored) };
    });
    if (!first) throw noSuchRoute(id);
    await this.tellMap(id);
  }

  /** Newest first. */
  async revisions(id: string, { cursor, limit }: PageRequest): Promise<Page<Revision>> {
    const { latest, firstRevision } = await this.parts.records.require(id);
    const list = `revisions of ${id}`;
    const from = cursor === undefined ? latest.revision : decodeCursor(list, cursor, z.int().min(1));
    const newest = Math.min(from, latest.revision);
    const oldest = Math.max(firstRevision, newest - limit + 1);
    const archived = await this.parts.store.archived(id, { newest: Math.min(newest, latest.revision - 1), oldest });
    return {
      items: newest === latest.revision ? [latest, ...archived] : archived,
      next: oldest > firstRevision ? encodeCursor(list, oldest - 1) : undefined,
    };
  }

  async revision(id: string, number: number): Promise<Revision & { route: Route }> {
    const revision = await this.findRevision(await this.parts.records.require(id), number);
    if (!revision) throw new Refusal('not-found', `route ${show(id)} has no revision ${number}`);
    return { ...revision, route: await this.parts.documents.get(revision.document) };
  }

  private async eventOf(id: string, actor: string, was?: RouteRecord, after?: object): Promise<NewEvent> {
    const { documents, now } = this.parts;
    const before = was && {
      revision: was.latest.revision,
      ...(await documents.get(was.latest.document).catch(ifLost)),
    };
    const type = `route.${before ? (after ? 'changed' : 'deleted') : 'created'}`;
    return { at: now(), type, actor, subject: `routes/${id}`, change: changeOf(before, after) };
  }

  /** The change itself is stored by now. What the map misses here, the route's job or the night's brings in. */
  private async tellMap(id: string): Promise<void> {
    const { map, log } = this.parts;
    await map
      .follow([id])
      .catch((error) => log.warn('the network has not heard of a change yet', { route: id, error }));
  }

  private async findRevision({ id, latest, firstRevision }: RouteRecord, n: number): Promise<Revision | undefined> {
    if (n < firstRevision || n > latest.revision) return undefined;
    return n === latest.revision ? latest : (await this.parts.store.archived(id, { newest: n, oldest: n }))[0];
  }

  private async requireUnused({ id, boardingMinutes, ownTimes }: RouteRecord, consequence: string): Promise<void> {
    const { departures, now } = this.parts;
    const minutes = Math.max(boardingMinutes, ownTimes?.most.minutes?.at(-2) ?? 0);
    if (!(await departures.anyFrom(id, Math.floor(now() - minutes * MINUTE_MS) + 1))) return;
    throw new Refusal('route-in-use', `route ${show(id)} has departures to come, so ${consequence}`);
  }
}
