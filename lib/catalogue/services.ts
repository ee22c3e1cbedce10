import type { JobQueue } from '../common/job.ts';
import type { Log, Metrics } from '../common/telemetry.ts';
import type { Route } from '../route/schema.ts';
import type { Catalogue } from './catalogue.ts';
import type { Documents } from './documents.ts';
import type { Jobs } from './jobs.ts';
import type { Records } from './records.ts';
import type { ObjectStore, RouteMap, RouteStore } from './stores.ts';
import type { Tables } from './tables.ts';

/** What routes and their tables need from the world. */
export interface CatalogueServices {
  /** Epoch milliseconds. */
  readonly now: () => number;
  readonly log: Log;
  readonly metrics: Metrics;
  readonly jobQueue: JobQueue;
  readonly catalogue: Catalogue;
  readonly tables: Tables;
  /** The parts beneath the catalogue, for the solver and the scheduler. */
  readonly solving: {
    readonly routes: RouteStore;
    readonly records: Records;
    readonly documents: Documents<Route>;
    readonly map: RouteMap;
    readonly jobs: Jobs;
    readonly documentStore: ObjectStore;
    readonly tableStore: ObjectStore;
  };
}
