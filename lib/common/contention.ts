import { setTimeout as sleep } from 'node:timers/promises';
import { show } from './input-error.ts';
import { Refusal } from './refusal.ts';

/** API Gateway gives up after 29 s. Time in the queue is not counted: a Lambda has one request at a time. */
const PATIENCE_MS = 20_000;
const LONGEST_PAUSE_MS = 1_000;

/** Reads an item, decides and writes. Undefined means that the write's condition failed. */
export type Try<Result> = (losses: number) => Promise<Result | undefined>;

/** Repeats what lost a race for an item. It only saves work: the conditions alone keep the item right. */
export class Contention {
  private readonly queues = new Map<string, Promise<unknown>>();

  constructor(private readonly kind: string = 'departure') {}

  async settle<Result>(id: string, once: Try<Result>): Promise<Result> {
    let [losses, spentMs] = [0, 0];
    const withBackoff = async (): Promise<Result | undefined> => {
      const start = performance.now();
      const result = await once(losses);
      if (result !== undefined) return result;
      // In units of the lost try, so that racers spread out further where storage is slow.
      await sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, (performance.now() - start) * 2 ** ++losses));
      spentMs += performance.now() - start;
      return undefined;
    };

    let result = await withBackoff();
    while (result === undefined) {
      if (spentMs > PATIENCE_MS) {
        throw new Refusal('unavailable', `too many requests are changing ${this.kind} ${show(id)}; try again`);
      }
      result = await this.inTurn(id, withBackoff);
    }
    return result;
  }

  /** Losers within one process would only beat each other again, so they queue. A first try never waits. */
  private inTurn<Result>(id: string, once: () => Promise<Result | undefined>): Promise<Result | undefined> {
    const turn = (this.queues.get(id) ?? Promise.resolve()).then(once, once);
    this.queues.set(id, turn);
    return turn.finally(() => this.queues.get(id) === turn && this.queues.delete(id));
  }
}
