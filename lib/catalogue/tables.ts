import { LRUCache } from 'lru-cache';
import { InputError, show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import type { Log, Metrics } from '../common/telemetry.ts';
import { loadPricer } from '../pricing/load.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Jobs } from './jobs.ts';
import { hasShape, type RouteRecord, type Shape, statusOf, type TablePointer } from './record.ts';
import type { Records } from './records.ts';
import type { ObjectStore } from './stores.ts';

/** How long an older table serves, when its successor could not be loaded, before the next try. */
const RETRY_MS = 10_000;
/** How long a quote waits for a new table where an older one could answer it. */
const PATIENCE_MS = 2_000;

/** What a departure needs of a table. */
export interface Fit extends Shape {
  /** The route's revision when the departure was made. It keeps a deleted namesake's table away. */
  readonly routeRevision?: number;
}

interface Parts {
  readonly records: Records;
  readonly jobs: Jobs;
  readonly store: ObjectStore;
  readonly cacheBytes: number;
  readonly now: () => number;
  readonly log: Log;
  readonly metrics: Metrics;
}

interface InUse {
  readonly table: TablePointer;
  readonly retryAt: number;
}

/** Undefined if it is missing or damaged, or of another format. */
export async function readTable(store: ObjectStore, name: string): Promise<TablePricer | undefined> {
  const bytes = await store.get(name);
  try {
    return bytes && (await loadPricer(bytes));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function shared<Result>(running: Map<string, Promise<Result>>, key: string, start: () => Promise<Result>) {
  const promise = running.get(key) ?? start().finally(() => running.delete(key));
  running.set(key, promise);
  return promise;
}

function impatiently<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${PATIENCE_MS} ms`)), PATIENCE_MS);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

const NOT_READY = {
  solving: 'is being solved',
  failed: 'could not be solved',
  ready: 'now has other stops, seats or currency',
};

function notReady(id: string, record: RouteRecord | undefined): Refusal {
  const cause = record ? NOT_READY[statusOf(record)] : 'was deleted';
  return new Refusal('route-not-ready', `there are no prices: route ${show(id)} ${cause}`);
}

/** Each route's current table, kept in memory while the process is warm. */
export class Tables {
  private readonly cache: LRUCache<string, TablePricer>;
  private readonly inUse = new LRUCache<string, InUse>({ max: 2_000 });
  private readonly reading = new Map<string, Promise<unknown>>();
  private readonly loading = new Map<string, Promise<TablePricer | undefined>>();

  constructor(private readonly parts: Parts) {
    const maxSize = parts.cacheBytes;
    // A table beyond the budget is kept too, alone: the other choice is to load it for every quote.
    const sizeCalculation = ({ memoryBytes }: TablePricer): number => Math.min(Math.ceil(memoryBytes) || 1, maxSize);
    this.cache = new LRUCache({ maxSize, sizeCalculation });
  }

  /** The table of the route's last ready revision. Refuses with `route-not-ready` if there is none that fits. */
  async pricer(routeId: string, fit?: Fit): Promise<TablePricer> {
    const fits = (pricer: TablePricer | undefined): pricer is TablePricer =>
      pricer !== undefined && (!fit || hasShape(pricer.market.route, fit));

    const seen = this.parts.records.cached(routeId);
    if (seen && seen.latest.revision >= (fit?.routeRevision ?? 0)) {
      const pricer = await this.pricerOf(seen);
      if (fits(pricer)) return pricer;
    }
    const record = await this.refresh(routeId);
    const pricer = record && (await this.pricerOf(record));
    if (fits(pricer)) return pricer;
    throw notReady(routeId, this.current(routeId));
  }

  private current(id: string): RouteRecord | undefined {
    const record = this.parts.records.lastSeen(id)?.record;
    return record?.deleted ? undefined : record;
  }

  private async refresh(id: string): Promise<RouteRecord | undefined> {
    await shared(this.reading, id, async () => {
      const record = await this.parts.records.read(id);
      if (record) await this.parts.jobs.chase(record);
    });
    return this.current(id);
  }

  private async pricerOf({ id, table, firstRevision }: RouteRecord): Promise<TablePricer | undefined> {
    if (!table) return undefined;
    const { now, log, metrics } = this.parts;
    const last = this.inUse.get(id);
    let pricer = this.cache.get(table.name);
    if (!pricer) {
      const older = last && last.table.revision >= firstRevision ? this.cache.get(last.table.name) : undefined;
      if (table.lost || (older && last && now() < last.retryAt)) return older;
      try {
        const loading = shared(this.loading, table.name, () => this.load(id, table.name));
        pricer = await (older ? impatiently(loading) : loading);
      } catch (error) {
        if (!older || !last) throw error;
        log.error('a table could not be loaded, so the one before it stays in use', { route: id, error });
        metrics.count('faults');
        this.inUse.set(id, { table: last.table, retryAt: now() + RETRY_MS });
      }
      if (!pricer) return older;
    }
    if (last?.table !== table) this.inUse.set(id, { table, retryAt: 0 });
    return pricer;
  }

  private async load(id: string, name: string): Promise<TablePricer | undefined> {
    const { store, jobs, log, metrics } = this.parts;
    const pricer = await readTable(store, name);
    if (pricer) this.cache.set(name, pricer);
    else {
      log.error('a table is missing or damaged', { route: id, table: name });
      metrics.count('faults');
      await jobs.reportLost(id, name);
    }
    return pricer;
  }
}
