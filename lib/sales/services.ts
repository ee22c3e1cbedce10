import type { Catalogue } from '../catalogue/catalogue.ts';
import type { Documents } from '../catalogue/documents.ts';
import type { Jobs } from '../catalogue/jobs.ts';
import type { Records } from '../catalogue/records.ts';
import type { ObjectStore, RouteStore } from '../catalogue/stores.ts';
import type { Tables } from '../catalogue/tables.ts';
import type { Contention } from '../common/contention.ts';
import type { Log, Metrics } from '../common/telemetry.ts';
import type { Secrets } from './secrets.ts';
import type { SalesStores } from './stores.ts';

/** Everything that the service's rules need from the world. lib/aws/wiring.ts puts it together. */
export interface Services extends SalesStores {
  /** Epoch milliseconds. */
  readonly now: () => number;
  /** Unpredictable, outside tests. */
  readonly randomBytes: (length: number) => Uint8Array;
  readonly quoteSeconds: number;
  readonly secrets: Secrets;
  readonly log: Log;
  readonly metrics: Metrics;
  readonly catalogue: Catalogue;
  readonly tables: Tables;
  readonly contention: Contention;
  /** The parts beneath the catalogue, for the solver and the scheduler. */
  readonly solving: {
    readonly routes: RouteStore;
    readonly records: Records;
    readonly documents: Documents;
    readonly jobs: Jobs;
    readonly tableStore: ObjectStore;
  };
}
