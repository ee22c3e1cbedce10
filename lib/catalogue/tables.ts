import { LRUCache } from 'lru-cache';
import { InputError, show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import type { Log, Metrics } from '../common/telemetry.ts';
import { loadPricer } from '../pricing/load.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Jobs } from './jobs.ts';
import { hasShape, type RouteRecord, type Shape, statusOf } from './record.ts';
import { type Records, unlessDeleted } from './records.ts';
import type { ObjectStore } from './stores.ts';

/** Where an older table could answer, a download is given up after this long, and tried again after as long. */
const PATIENCE_MS = 5_000;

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

interface Loaded {
  readonly name: string;
  readonly pricer: TablePricer;
  /** Until then it stands in for a successor that could not be loaded. */
  readonly servesUntil: number;
}

interface Wanted {
  readonly route: string;
  readonly name: string;
}

/** Undefined if it is missing or damaged, or of another format. */
export async function readTable(
  store: ObjectStore,
  name: string,
  signal?: AbortSignal,
): Promise<TablePricer | undefined> {
  const bytes = await store.get(name, signal);
  try {
    return bytes && (await loadPricer(bytes));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const NOT_READY = {
  solving: 'is being solved',
  failed: 'could not be solved',
  ready: 'now has other stops, seats or currency',
};

/** One table for each route, kept in memory while the process is warm and there is room. */
export class Tables {
  private readonly cache: LRUCache<string, Loaded, Wanted>;

  constructor(private readonly parts: Parts) {
    const maxSize = parts.cacheBytes;
    this.cache = new LRUCache({
      maxSize,
      // A table beyond the budget is kept too, alone: the other choice is to load it for every quote.
      sizeCalculation: ({ pricer }) => Math.min(Math.ceil(pricer.memoryBytes) || 1, maxSize),
      fetchMethod: (_, older, { context }) => this.load(context, older),
      // Whoever waits for a table gets it, even if others have pushed it out meanwhile.
      ignoreFetchAbort: true,
    });
  }

  /** The table of the route's last ready revision. Refuses with `route-not-ready` if there is none that fits. */
  async pricer(id: string, fit?: Fit): Promise<TablePricer> {
    const { records, jobs } = this.parts;
    let record: RouteRecord | undefined;
    // The second time from storage, so that a route sells as soon as it can.
    for (const revision of [fit?.routeRevision ?? 0, Number.POSITIVE_INFINITY]) {
      record = await records.since(id, revision);
      const pricer = record && (await this.pricerOf(await jobs.chase(record)));
      if (pricer && (!fit || hasShape(pricer.market.route, fit))) return pricer;
    }
    record = unlessDeleted(await records.recent(id));
    const cause = record ? NOT_READY[statusOf(record)] : 'was deleted';
    throw new Refusal('route-not-ready', `there are no prices: route ${show(id)} ${cause}`);
  }

  private async pricerOf({ id, table, firstRevision }: RouteRecord): Promise<TablePricer | undefined> {
    if (!table) return undefined;
    const key = `${id} ${firstRevision}`;
    const held = this.cache.get(key);
    if (table.lost || (held && (held.name === table.name || this.parts.now() < held.servesUntil))) return held?.pricer;
    return (await this.cache.fetch(key, { forceRefresh: true, context: { route: id, name: table.name } }))?.pricer;
  }

  private async load({ route, name }: Wanted, older?: Loaded): Promise<Loaded | undefined> {
    const { store, jobs, now, log, metrics } = this.parts;
    try {
      const pricer = await readTable(store, name, older && AbortSignal.timeout(PATIENCE_MS));
      if (pricer?.outdated) await jobs.reportOutdated(route, name);
      if (pricer) return { name, pricer, servesUntil: 0 };
      log.error('a table is missing or damaged', { route, table: name });
      metrics.count('faults');
      await jobs.reportLost(route, name);
      return older;
    } catch (error) {
      if (!older) throw error;
      log.error('a table could not be loaded, so the one before it stays in use', { route, error });
      metrics.count('faults');
      return { ...older, servesUntil: now() + PATIENCE_MS };
    }
  }
}
