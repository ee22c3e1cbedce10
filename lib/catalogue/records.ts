import { LRUCache } from 'lru-cache';
import { Contention } from '../common/contention.ts';
import { show } from '../common/input-error.ts';
import { Refusal } from '../common/refusal.ts';
import type { RouteRecord } from './record.ts';
import type { RouteStore } from './stores.ts';

const FRESH_MS = 30_000;
/** While a new table is on its way. */
const MOVING_FRESH_MS = 1_000;

export interface Sighting {
  readonly record: RouteRecord;
  readonly at: number;
}

export function noSuchRoute(id: string): Refusal {
  return new Refusal('not-found', `there is no route ${show(id)}`);
}

/** Reads and changes routes' records, and remembers the newest that this process has seen of each. */
export class Records {
  private readonly seen = new LRUCache<string, Sighting>({ max: 2_000 });
  private readonly contention = new Contention('route');

  constructor(
    private readonly store: RouteStore,
    private readonly now: () => number,
  ) {}

  lastSeen(id: string): Sighting | undefined {
    return this.seen.get(id);
  }

  /** The record as it was last seen, if that is recent enough to go by. */
  cached(id: string): RouteRecord | undefined {
    const seen = this.seen.get(id);
    const age = seen ? this.now() - seen.at : -1;
    return age >= 0 && age < (seen?.record.work ? MOVING_FRESH_MS : FRESH_MS) ? seen?.record : undefined;
  }

  /** Undefined for a deleted route too. */
  async read(id: string): Promise<RouteRecord | undefined> {
    const record = await this.load(id);
    return record?.deleted ? undefined : record;
  }

  async require(id: string): Promise<RouteRecord> {
    const record = await this.read(id);
    if (!record) throw noSuchRoute(id);
    return record;
  }

  /**
   * Stores what `decide` makes of the stored record, and asks it again if that has changed meanwhile, perhaps by this
   * very write. Gives the record as it then stands. `decide` leaves it as it is by returning undefined.
   */
  async replace(
    id: string,
    decide: (stored: RouteRecord | undefined) => Promise<Omit<RouteRecord, 'version'> | undefined>,
  ): Promise<RouteRecord | undefined> {
    const outcome = await this.contention.settle(id, async () => {
      const stored = await this.load(id);
      const decided = await decide(stored);
      if (!decided) return { record: stored };
      const record = { ...decided, version: (stored?.version ?? 0) + 1 };
      const at = this.now();
      return (await this.store.write(record)) ? { record: this.remember({ record, at }) } : undefined;
    });
    return outcome.record;
  }

  /** As `replace`, for some fields of a route that exists. */
  async update(
    id: string,
    decide: (record: RouteRecord) => Partial<RouteRecord> | undefined,
  ): Promise<RouteRecord | undefined> {
    const record = await this.replace(id, async (stored) => {
      const changes = stored && !stored.deleted && decide(stored);
      return changes ? { ...stored, ...changes } : undefined;
    });
    return record?.deleted ? undefined : record;
  }

  forget(): void {
    this.seen.clear();
  }

  private async load(id: string): Promise<RouteRecord | undefined> {
    const at = this.now();
    const record = await this.store.read(id);
    return record && this.remember({ record, at });
  }

  private remember(sighting: Sighting): RouteRecord {
    const last = this.seen.get(sighting.record.id);
    // Answers can overtake each other. A read that began later wins anyhow: the table may be restored from a backup.
    if (!last || last.record.version <= sighting.record.version || last.at < sighting.at) {
      this.seen.set(sighting.record.id, sighting);
    }
    return sighting.record;
  }
}
