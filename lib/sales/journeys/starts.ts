import { LRUCache } from 'lru-cache';
import type { Records } from '../../catalogue/records.ts';
import { noteOwnTimes } from '../../catalogue/time-range.ts';
import { DAY_MS, type Period } from '../../common/time.ts';
import { NETWORK_LIMITS } from '../../network/limits.ts';
import type { Departure } from '../departures/departure.ts';
import type { DepartureStore } from '../stores.ts';
import { tooManyRides } from './ride.ts';

/** With the lag of the index, a new departure is found within 30 s. */
const FRESH_MS = 25_000;
const MOST_CACHED = 200_000;

export interface Start {
  readonly id: string;
  readonly startsAt: number;
}

interface Day {
  readonly at: number;
  readonly starts: readonly Start[];
}

const newCache = (): LRUCache<string, Day> =>
  new LRUCache({ maxSize: MOST_CACHED, sizeCalculation: ({ starts }) => starts.length + 1 });

/** When each route's departures start, by UTC day. It only tells a search what to read, so it may be a little old. */
export class Starts {
  private days = newCache();

  constructor(
    private readonly departures: DepartureStore,
    private readonly now: () => number,
  ) {}

  /** By time, of the whole days that the period touches. */
  async around(route: string, { after, before }: Required<Period>): Promise<Start[]> {
    const [cache, at] = [this.days, this.now()];
    const [first, end] = [Math.floor(after / DAY_MS), Math.ceil(before / DAY_MS)];
    const keys = Array.from({ length: end - first }, (_, i) => `${route} ${first + i}`);
    const known = keys.flatMap((key) => cache.get(key) ?? []).filter((day) => day.at <= at && at < day.at + FRESH_MS);
    if (known.length === keys.length) return known.flatMap(({ starts }) => starts);

    const limit = NETWORK_LIMITS.rides;
    const starts = await this.departures.starts({ route, after: first * DAY_MS, before: end * DAY_MS, limit });
    if (starts.length === limit) throw tooManyRides();
    const byDay = keys.map((): Start[] => []);
    for (const start of starts) byDay[Math.floor(start.startsAt / DAY_MS) - first]?.push(start);
    for (const [i, key] of keys.entries()) cache.set(key, { at, starts: byDay[i] });
    return starts;
  }

  /** A list that is on its way goes into the old cache. */
  forget(): void {
    this.days = newCache();
  }
}

/** The store, so that no writer can make a departure that searches would miss. */
export function searchable(store: DepartureStore, records: Records, changed: () => void): DepartureStore {
  async function writing<Result>(departures: readonly Departure[], write: () => Promise<Result>): Promise<Result> {
    await noteOwnTimes(
      records,
      departures.map(({ settings, shape, routeRevision }) => ({ ...settings, shape, routeRevision })),
    );
    return write().finally(changed);
  }
  return {
    ...store,
    create: (departures, options) => writing(departures, () => store.create(departures, options)),
    edit: (read, next, options) => writing([next], () => store.edit(read, next, options)),
    delete: (read, options) => writing([], () => store.delete(read, options)),
  };
}
