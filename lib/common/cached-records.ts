import { LRUCache } from 'lru-cache';
import { Contention } from './contention.ts';
import type { NewEvent } from './event.ts';
import type { RecordStore, Versioned } from './record-store.ts';

/** A change reaches every instance within this time. */
export const FRESH_MS = 30_000;
const MOST_CACHED = 4_000;

/** What a record is to become, with the event of that change. */
export interface Replacement<Content> {
  readonly record: Omit<Content, 'version'>;
  readonly event?: NewEvent;
}

interface Moment {
  readonly at: number;
  /** How often everything had been forgotten by then. */
  readonly epoch: number;
}

interface Sighting<Content> extends Moment {
  readonly record?: Content;
}

/** Reads and changes records of one kind, and remembers the newest that this process has seen of each. */
export class CachedRecords<Content extends Versioned> {
  private readonly seen = new LRUCache<string, Sighting<Content>>({ max: MOST_CACHED });
  private readonly reading = new Map<string, Promise<Content | undefined>>();
  private readonly contention: Contention;
  private epoch = 0;

  constructor(
    kind: string,
    private readonly store: RecordStore<Content>,
    private readonly now: () => number,
    private readonly freshMs: (record?: Content) => number = () => FRESH_MS,
  ) {
    this.contention = new Contention(kind);
  }

  /** As it was a moment ago, unless that `isOutdated`. One read serves all who ask. It gives deleted ones too. */
  async recent(id: string, isOutdated?: (record?: Content) => boolean): Promise<Content | undefined> {
    const seen = this.fresh(id);
    if (seen && !isOutdated?.(seen.record)) return seen.record;
    const key = `${this.epoch} ${id}`;
    const reading = this.reading.get(key) ?? this.load(id).finally(() => this.reading.delete(key));
    this.reading.set(key, reading);
    const record = await reading;
    return this.fresh(id)?.record ?? record;
  }

  /** As `recent`, with one batch for those that must be read. */
  async recentAll(ids: readonly string[]): Promise<(Content | undefined)[]> {
    const seen = ids.map((id) => this.fresh(id));
    const read = (await this.loadAll(ids.filter((_, i) => !seen[i]))).values();
    return seen.map((sighting) => (sighting ? sighting.record : read.next().value));
  }

  /** Never stale. It gives deleted ones too. */
  async load(id: string): Promise<Content | undefined> {
    const moment = this.moment();
    return this.remember(id, { ...moment, record: await this.store.read(id) });
  }

  async loadAll(ids: readonly string[]): Promise<(Content | undefined)[]> {
    const moment = this.moment();
    return (await this.store.readAll(ids)).map((record, i) => this.remember(ids[i], { ...moment, record }));
  }

  /**
   * Stores what `decide` makes of the stored record, and asks it again if that has changed meanwhile, perhaps by this
   * very write. Gives the record as it then stands. `decide` leaves it as it is by returning undefined.
   */
  async replace(
    id: string,
    decide: (stored: Content | undefined) => Promise<Replacement<Content> | undefined>,
  ): Promise<Content | undefined> {
    const outcome = await this.contention.settle(id, async () => {
      const stored = await this.load(id);
      const decided = await decide(stored);
      if (!decided) return { record: stored };
      const record = { ...decided.record, version: (stored?.version ?? 0) + 1 } as Content;
      const moment = this.moment();
      if (!(await this.store.write(record, decided.event))) return undefined;
      return { record: this.remember(id, { ...moment, record }) };
    });
    return outcome.record;
  }

  /** For when another thread of this machine has changed something. */
  forget(): void {
    this.epoch++;
  }

  private moment(): Moment {
    return { at: this.now(), epoch: this.epoch };
  }

  private fresh(id: string): Sighting<Content> | undefined {
    const seen = this.seen.get(id);
    if (seen?.epoch !== this.epoch) return undefined;
    const age = this.now() - seen.at;
    return age >= 0 && age < this.freshMs(seen.record) ? seen : undefined;
  }

  private remember(id: string, sighting: Sighting<Content>): Content | undefined {
    const last = this.seen.get(id);
    // Answers can overtake each other. A read that began later wins anyhow: the table may be restored from a backup.
    if (!last || (last.record?.version ?? 0) <= (sighting.record?.version ?? 0) || last.at < sighting.at) {
      this.seen.set(id, sighting);
    }
    return sighting.record;
  }
}
