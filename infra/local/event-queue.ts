import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type FunctionSettings, FunctionThread } from './function-thread.ts';

/** Lambda tries twice more too, though after one minute and two. */
const RETRY_SECONDS = [1, 5];
const IDLE_SECONDS = 10;

/** Lambda's asynchronous invocation: events wait for a free thread, and a failed one is sent twice more. */
export class EventQueue {
  readonly #threads: FunctionThread[];
  readonly #free: FunctionThread[];
  readonly #waiting: ((thread: FunctionThread) => void)[] = [];
  readonly #closing = new AbortController();
  #idleTimer?: NodeJS.Timeout;

  constructor(settings: FunctionSettings, concurrency: number) {
    this.#threads = Array.from({ length: concurrency }, () => new FunctionThread(settings));
    this.#free = [...this.#threads];
    setMaxListeners(0, this.#closing.signal);
  }

  /** Whether the event was handled in the end. Its failures are in the function's log. */
  async send(event: unknown): Promise<boolean> {
    const { signal } = this.#closing;
    // As in Lambda, a retry keeps the request's id. The solver knows its own unfinished work by it.
    const id = randomUUID();
    for (const seconds of [0, ...RETRY_SECONDS]) {
      try {
        await sleep(seconds * 1000, undefined, { signal });
        await this.#invoke(event, id);
        return true;
      } catch {
        if (signal.aborted) break;
      }
    }
    return false;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }

  async #invoke(event: unknown, id: string): Promise<void> {
    const thread = this.#free.pop() ?? (await new Promise<FunctionThread>((resolve) => this.#waiting.push(resolve)));
    try {
      this.#closing.signal.throwIfAborted();
      await thread.invoke(event, id);
    } finally {
      const next = this.#waiting.shift();
      if (next) next(thread);
      else this.#release(thread);
    }
  }

  #release(thread: FunctionThread): void {
    this.#free.push(thread);
    clearTimeout(this.#idleTimer);
    // A solve may leave gigabytes behind.
    this.#idleTimer = setTimeout(() => {
      for (const idle of this.#free) void idle.stop();
    }, IDLE_SECONDS * 1000).unref();
  }
}
