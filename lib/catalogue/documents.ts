import { LRUCache } from 'lru-cache';
import type { Route } from '../route/schema.ts';
import { hashOf } from './record.ts';
import type { ObjectStore } from './stores.ts';

const CACHE_BYTES = 16 * 2 ** 20;

export class LostDocument extends Error {
  override readonly name = 'LostDocument';

  constructor(hash: string) {
    super(`the route document ${hash} is missing or damaged`);
  }
}

/** Route documents, by the hash of their JSON. */
export class Documents {
  private readonly cache = new LRUCache<string, Route>({ maxSize: CACHE_BYTES });

  constructor(private readonly store: ObjectStore) {}

  /** Gives the document's hash. */
  async put(route: Route): Promise<string> {
    const json = JSON.stringify(route);
    const hash = hashOf(json);
    await this.store.put(hash, Buffer.from(json));
    this.cache.set(hash, route, { size: json.length });
    return hash;
  }

  async get(hash: string): Promise<Route> {
    const cached = this.cache.get(hash);
    if (cached) return cached;
    const json = new TextDecoder().decode(await this.store.get(hash));
    if (hashOf(json) !== hash) throw new LostDocument(hash);
    const route: Route = JSON.parse(json);
    this.cache.set(hash, route, { size: json.length });
    return route;
  }
}
