import type { Revision, RouteRecord } from './record.ts';

export interface RouteStore {
  /** Never stale. It gives deleted routes too. */
  read(id: string): Promise<RouteRecord | undefined>;
  /** False if the stored version is not the one before this. A write that was repeated on its way may say so too. */
  write(record: RouteRecord): Promise<boolean>;
  /** In order. A route that was just made or deleted may be listed a moment late. */
  ids(limit: number, after?: string): Promise<string[]>;
  /** Keeps a revision that is about to be replaced as the latest. */
  archive(id: string, revision: Revision): Promise<void>;
  /** Archived revisions, from `newest` down to `oldest`. */
  archived(id: string, range: { newest: number; oldest: number }): Promise<Revision[]>;
}

/** Objects whose name settles their content. */
export interface ObjectStore {
  get(name: string): Promise<Uint8Array | undefined>;
  put(name: string, bytes: Uint8Array): Promise<void>;
}

export interface JobQueue {
  /** Has the solver look at this route's record, at least once. */
  send(routeId: string): Promise<void>;
}
