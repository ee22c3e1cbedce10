import { LRUCache } from 'lru-cache';
import { hashOf } from './record.ts';
import type { ObjectStore } from './stores.ts';

export class LostDocument extends Error {
  override readonly name = 'LostDocument';

  constructor(hash: string) {
    super(`the document ${hash} is missing or damaged`);
  }
}

/** Gives undefined for a lost document, in a `catch`. */
export function ifLost(error: unknown): undefined {
  if (error instanceof LostDocument) return undefined;
  throw error;
}

/** Documents by the hash of their JSON, which also shows that they are as they were checked and written. */
export class Documents<Content extends object> {
  private readonly cache: LRUCache<string, Content>;

  /** `most` is what to keep in memory: so many documents, or so many characters of their JSON. */
  constructor(
    private readonly store: ObjectStore,
    most: { readonly documents: number; readonly characters: number },
  ) {
    this.cache = new LRUCache({
      max: most.documents,
      maxSize: most.characters,
      ignoreFetchAbort: true,
      async fetchMethod(hash, _, { options }) {
        const json = new TextDecoder().decode(await store.get(hash));
        if (hashOf(json) !== hash) throw new LostDocument(hash);
        options.size = json.length;
        return JSON.parse(json);
      },
    });
  }

  /** Gives the document's hash. */
  async put(content: Content): Promise<string> {
    const json = JSON.stringify(content);
    const hash = hashOf(json);
    await this.store.put(hash, Buffer.from(json));
    this.cache.set(hash, content, { size: json.length });
    return hash;
  }

  get(hash: string): Promise<Content> {
    return this.cache.forceFetch(hash);
  }
}
