import { CachedRecords, FRESH_MS } from '../common/cached-records.ts';
import { show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import type { RouteRecord } from './record.ts';
import type { RouteStore } from './stores.ts';

/** While a new table is on its way. */
const MOVING_FRESH_MS = 1_000;

export function noSuchRoute(id: string): Refusal {
  return new Refusal('not-found', `there is no route ${show(id)}`);
}

export const unlessDeleted = (record?: RouteRecord): RouteRecord | undefined => (record?.deleted ? undefined : record);

/** The routes' records. The methods here take a deleted route for none. */
export class Records extends CachedRecords<RouteRecord> {
  constructor(store: RouteStore, now: () => number) {
    super('route', store, now, (record) => (record?.work ? MOVING_FRESH_MS : FRESH_MS));
  }

  async read(id: string): Promise<RouteRecord | undefined> {
    return unlessDeleted(await this.load(id));
  }

  async require(id: string): Promise<RouteRecord> {
    const record = await this.read(id);
    if (!record) throw noSuchRoute(id);
    return record;
  }

  /** As `recent`, but read again if it is from before that revision. */
  async since(id: string, revision: number): Promise<RouteRecord | undefined> {
    return unlessDeleted(await this.recent(id, (seen) => !seen || seen.latest.revision < revision));
  }

  /** As `replace`, for some fields of a route that exists. */
  async update(
    id: string,
    decide: (record: RouteRecord) => Partial<RouteRecord> | undefined,
  ): Promise<RouteRecord | undefined> {
    const record = await this.replace(id, async (stored) => {
      const changes = stored && !stored.deleted && decide(stored);
      return changes ? { record: { ...stored, ...changes } } : undefined;
    });
    return unlessDeleted(record);
  }
}
