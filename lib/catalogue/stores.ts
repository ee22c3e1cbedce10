import type { RecordStore } from '../common/record-store.ts';
import type { Route } from '../route/schema.ts';
import type { Revision, RouteRecord } from './record.ts';

export interface RouteStore extends RecordStore<RouteRecord> {
  /** Keeps a revision that is about to be replaced as the latest. */
  archive(id: string, revision: Revision): Promise<void>;
  /** Archived revisions, from `newest` down to `oldest`. */
  archived(id: string, range: { newest: number; oldest: number }): Promise<Revision[]>;
}

/** Objects whose name settles their content. */
export interface ObjectStore {
  get(name: string, signal?: AbortSignal): Promise<Uint8Array | undefined>;
  put(name: string, bytes: Uint8Array): Promise<void>;
  /** Those whose name starts so. */
  list(start?: string): Promise<{ name: string; writtenAt: number }[]>;
  delete(name: string): Promise<void>;
}

/** The network's copy of where routes call. */
export interface RouteMap {
  /** Refuses a route that the network has no room for. */
  admit(id: string, route: Route): Promise<void>;
  /** Makes the map agree with these routes as they now stand. */
  follow(ids: readonly string[]): Promise<void>;
}

const IDS_PAGE = 1_000;

export async function allRouteIds(routes: Pick<RouteStore, 'ids'>, after?: string): Promise<string[]> {
  const ids = await routes.ids(IDS_PAGE, after);
  return ids.length < IDS_PAGE ? ids : [...ids, ...(await allRouteIds(routes, ids.at(-1)))];
}
