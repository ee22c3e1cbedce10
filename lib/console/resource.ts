import { useEffect, useState } from 'preact/hooks';
import type { Page } from './api.ts';

const REFRESH_MS = 30_000;
const WAITING_MS = 1_500;

export interface Resource<Value> {
  /** The last value that arrived for this key. It stays while a newer one is fetched, or fails. */
  readonly value?: Value;
  readonly error?: Error;
  reload(): void;
}

interface Options<Value> {
  /** A change fetches the value again, without taking the old one off the page. */
  readonly version?: unknown;
  /** Whether the value is about to change, and so is worth asking for again soon. */
  readonly waiting?: (value: Value) => boolean;
  /** Fetched again only on demand: the request is costly, or counts as a customer's question. */
  readonly once?: boolean;
  readonly refreshMs?: number;
}

/** Keeps what `load` fetches fresh. `key` names it: an answer that comes after the key has changed is dropped. */
export function useResource<Value>(
  key: string,
  load: () => Promise<Value>,
  { version, waiting, once, refreshMs = REFRESH_MS }: Options<Value> = {},
): Resource<Value> {
  const [state, setState] = useState<{ key: string; value?: Value; error?: Error }>({ key });
  const [reloads, setReloads] = useState(0);
  const reload = (): void => setReloads((count) => count + 1);

  useEffect(() => {
    let wanted = true;
    let timer: number | undefined;
    const refreshIn = (delayMs: number): void => {
      if (once) return;
      timer = window.setTimeout(() => (document.hidden ? refreshIn(WAITING_MS) : reload()), delayMs);
    };
    load().then(
      (value) => {
        if (!wanted) return;
        setState({ key, value });
        refreshIn(waiting?.(value) ? WAITING_MS : refreshMs);
      },
      (error) => {
        if (!wanted) return;
        setState((last) => ({ key, value: last.key === key ? last.value : undefined, error }));
        refreshIn(error.code === 'route-not-ready' ? WAITING_MS : refreshMs);
      },
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, version, reloads]);

  return state.key === key ? { ...state, reload } : { reload };
}

export interface Paging {
  readonly number: number;
  readonly previous?: () => void;
  readonly next?: () => void;
}

/** One page of a list at a time. A new `key` starts again from the first. */
export function usePages<Item>(
  key: string,
  load: (cursor?: string) => Promise<Page<Item>>,
  options?: Options<Page<Item>>,
): Resource<Page<Item>> & { paging: Paging } {
  const [trail, setTrail] = useState({ key, cursors: [] as string[] });
  const cursors = trail.key === key ? trail.cursors : [];
  const page = useResource(`${key} ${cursors.at(-1)}`, () => load(cursors.at(-1)), options);
  const next = page.value?.next;
  const paging = {
    number: cursors.length + 1,
    previous: cursors.length > 0 ? () => setTrail({ key, cursors: cursors.slice(0, -1) }) : undefined,
    next: next ? () => setTrail({ key, cursors: [...cursors, next] }) : undefined,
  };
  return { ...page, paging };
}

/** One page at a time of a list that is already here. */
export function useSlices<Item>(key: string, all: readonly Item[], size: number): { items: Item[]; paging: Paging } {
  const [chosen, setChosen] = useState({ key, number: 1 });
  const last = Math.max(1, Math.ceil(all.length / size));
  const number = Math.min(last, chosen.key === key ? chosen.number : 1);
  const turnTo = (page: number) => (page < 1 || page > last ? undefined : () => setChosen({ key, number: page }));
  return {
    items: all.slice((number - 1) * size, number * size),
    paging: { number, previous: turnTo(number - 1), next: turnTo(number + 1) },
  };
}
