import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type FunctionSettings, FunctionThread } from './function-thread.ts';

/** AWS waits a minute or more between tries. */
const RETRY_SECONDS = [1, 5];

interface PoolSize {
  readonly threads: number;
  /** A thread that has had nothing to do for this long gives its memory back. */
  readonly idleSeconds: number;
}

/** Instances of a function that, as Lambda's, each take one event at a time. Further events wait their turn. */
export class FunctionPool {
  readonly #threads: FunctionThread[];
  /** The one that was used last is on top, so that no more are kept warm than are needed. */
  readonly #free: FunctionThread[];
  readonly #waiting: ((thread: FunctionThread) => void)[] = [];
  readonly #idleTimers = new Map<FunctionThread, NodeJS.Timeout>();
  readonly #idleMs: number;
  readonly #closing = new AbortController();

  constructor(settings: FunctionSettings, { threads, idleSeconds }: PoolSize) {
    this.#threads = Array.from({ length: threads }, () => new FunctionThread(settings));
    this.#free = [...this.#threads];
    this.#idleMs = idleSeconds * 1000;
    setMaxListeners(0, this.#closing.signal);
  }

  get isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  /** Has the first thread's bundle loaded ahead of its first event. */
  warm(): void {
    this.#free.at(-1)?.warm();
  }

  async withThread<Result>(work: (thread: FunctionThread) => Promise<Result>): Promise<Result> {
    const thread = this.#free.pop() ?? (await new Promise<FunctionThread>((resolve) => this.#waiting.push(resolve)));
    clearTimeout(this.#idleTimers.get(thread));
    try {
      this.#closing.signal.throwIfAborted();
      return await work(thread);
    } finally {
      const next = this.#waiting.shift();
      if (next) next(thread);
      else {
        this.#free.push(thread);
        this.#idleTimers.set(thread, setTimeout(() => thread.stop(), this.#idleMs).unref());
      }
    }
  }

  /** Tries an event up to three times, and tells whether it was handled. Its failures are in the function's log. */
  async deliver(event: unknown, onStart?: () => void): Promise<boolean> {
    for (const seconds of [0, ...RETRY_SECONDS]) {
      try {
        if (seconds > 0) await sleep(seconds * 1000, undefined, { signal: this.#closing.signal });
        await this.withThread((thread) => {
          if (seconds === 0) onStart?.();
          return thread.invoke(event);
        });
        return true;
      } catch {
        if (this.isClosed) break;
      }
    }
    return false;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }
}
