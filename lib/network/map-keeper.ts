// The map is an immutable network document, and the changes since then in the record that points at it. So most uploads
// write one small item, and a cold instance needs two reads. It is only a copy: it can be made anew from the routes.
import { Documents, ifLost } from '../catalogue/documents.ts';
import type { RouteRecord } from '../catalogue/record.ts';
import { type Records, unlessDeleted } from '../catalogue/records.ts';
import { allRouteIds, type ObjectStore, type RouteMap, type RouteStore } from '../catalogue/stores.ts';
import { inBatches, mapAtOnce } from '../common/batches.ts';
import type { CachedRecords } from '../common/cached-records.ts';
import { Refusal } from '../common/refusal.ts';
import type { Log } from '../common/telemetry.ts';
import type { Route } from '../route/schema.ts';
import { lineOf, NetworkMap } from './map.ts';
import { type Line, type MapRecord, ONLY } from './records.ts';

/** Beyond this, the record's changes are folded into a new document. */
const MOST_CHANGE_CHARACTERS = 32_000;
/** Routes that are brought in by one write. */
const PAGE = 100;
/** A request that finds the map incomplete brings in so many pages itself. */
const PAGES_A_REQUEST = 5;
const DOCUMENTS_AT_ONCE = 16;

interface NetworkDocument {
  readonly lines: readonly Line[];
}

export interface MapParts {
  readonly routes: RouteStore;
  readonly records: Records;
  readonly documents: Documents<Route>;
  readonly log: Log;
}

type Change = MapRecord['changes'][number];

const idOf = (change: Change): string => (typeof change === 'string' ? change : change.id);

const EMPTY: Omit<MapRecord, 'version'> = { id: ONLY, changes: [] };

export class MapKeeper implements RouteMap {
  private readonly networkDocuments: Documents<NetworkDocument>;
  private last?: { readonly record?: MapRecord; readonly map: NetworkMap };

  constructor(
    private readonly record: CachedRecords<MapRecord>,
    readonly store: ObjectStore,
    private readonly parts: MapParts,
  ) {
    this.networkDocuments = new Documents(store, { documents: 1, characters: Number.MAX_SAFE_INTEGER });
  }

  /** Refuses with `unavailable` while routes are still missing from it, as after an upgrade. */
  async recent(): Promise<NetworkMap> {
    const record = await this.record.recent(ONLY, (seen) => seen?.covers !== true);
    const map = record?.covers === true ? await this.mapOf(record).catch(ifLost) : undefined;
    if (map) return map;
    const extended = await this.extend(PAGES_A_REQUEST);
    if (extended?.covers === true) return this.mapOf(extended);
    throw new Refusal('unavailable', 'the list of routes and stops is being built; try again');
  }

  /** The document that is in use. */
  async document(): Promise<string | undefined> {
    return (await this.record.load(ONLY))?.document;
  }

  async admit(id: string, route: Route): Promise<void> {
    const stored = await this.record.load(ONLY);
    const map = await this.mapOf(stored?.covers === true ? stored : await this.extend(1)).catch(ifLost);
    map?.requireRoomFor(lineOf(id, route));
  }

  async follow(ids: readonly string[]): Promise<void> {
    // After a write it looks again: a route may have changed back meanwhile, whose writer then saw nothing to do.
    for (let wrote = true; wrote; ) {
      await this.record.replace(ONLY, async (stored) => {
        const [base, map] = await this.soundPartOf(stored);
        const changes = await this.differences(map, ids);
        wrote = changes.length > 0;
        return wrote ? { record: await this.withChanges(base, map, changes) } : undefined;
      });
    }
  }

  /** Brings in whatever is missing or outdated. It can be repeated, and cut off. */
  async review(): Promise<void> {
    const record = await this.extend(Number.POSITIVE_INFINITY);
    const listed = await allRouteIds(this.parts.routes);
    const mapped = (await this.mapOf(record)).lines.map(({ id }) => id);
    for (const ids of inBatches([...new Set([...listed, ...mapped])], PAGE)) await this.follow(ids);
  }

  /** Adds the next pages of routes to a map that doesn't cover them all. */
  private async extend(pages: number): Promise<MapRecord | undefined> {
    const extended = await this.record.replace(ONLY, async (stored) => {
      const [base, map] = await this.soundPartOf(stored);
      if (base.covers === true) return undefined;
      const ids = await this.parts.routes.ids(PAGE, base.covers);
      const record = await this.withChanges(base, map, await this.differences(map, ids));
      return { record: { ...record, covers: ids.length < PAGE || ids[PAGE - 1] } };
    });
    return extended?.covers === true || pages === 1 ? extended : this.extend(pages - 1);
  }

  /** A map whose document is lost starts again from nothing. */
  private async soundPartOf(stored?: MapRecord): Promise<[Omit<MapRecord, 'version'>, NetworkMap]> {
    const map = await this.mapOf(stored).catch(ifLost);
    if (map) return [stored ?? EMPTY, map];
    this.parts.log.error('the network document is missing or damaged, and is made anew', {
      document: stored?.document,
    });
    return [EMPTY, new NetworkMap([])];
  }

  private async differences(map: NetworkMap, ids: readonly string[]): Promise<Change[]> {
    const { records, documents } = this.parts;
    const lineIn = async (id: string, record?: RouteRecord): Promise<Line | undefined> => {
      if (!record) return undefined;
      const route = await documents.get(record.latest.document).catch(ifLost);
      return route ? lineOf(id, route) : map.line(id);
    };
    const found = await records.loadAll(ids);
    const lines = await mapAtOnce(ids, DOCUMENTS_AT_ONCE, (id, i) => lineIn(id, unlessDeleted(found[i])));
    return ids.flatMap((id, i) => (JSON.stringify(lines[i]) === JSON.stringify(map.line(id)) ? [] : [lines[i] ?? id]));
  }

  private async withChanges(
    base: Omit<MapRecord, 'version'>,
    map: NetworkMap,
    added: Change[],
  ): Promise<Omit<MapRecord, 'version'>> {
    const replaced = new Set(added.map(idOf));
    const changes = [...base.changes.filter((change) => !replaced.has(idOf(change))), ...added];
    if (JSON.stringify(changes).length <= MOST_CHANGE_CHARACTERS) return { ...base, changes };
    const { lines } = new NetworkMap(map.lines, added);
    return { ...base, document: await this.networkDocuments.put({ lines }), changes: [] };
  }

  private async mapOf(record?: MapRecord): Promise<NetworkMap> {
    const { last } = this;
    if (last && (last.record === record || JSON.stringify(last.record) === JSON.stringify(record))) {
      this.last = { record, map: last.map };
    } else {
      const document = record?.document ? await this.networkDocuments.get(record.document) : undefined;
      this.last = { record, map: new NetworkMap(document?.lines ?? [], record?.changes) };
    }
    return this.last.map;
  }
}
