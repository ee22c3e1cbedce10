import type { RecordStore } from '../common/record-store.ts';
import type { Revision, RouteRecord } from './record.ts';

export interface RouteStore extends RecordStore<RouteRecord> {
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
