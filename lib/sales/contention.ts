import { setTimeout as sleep } from 'node:timers/promises';
import { show } from '../route/input-error.ts';
import { Refusal } from './refusal.ts';

/** API Gateway gives up after 29 s. */
const PATIENCE_MS = 20_000;
const LONGEST_PAUSE_MS = 1_000;

/** Reads a departure, decides and writes. Undefined means that the write's condition failed. */
export type Try<Result> = () => Promise<Result | undefined>;

/** Repeats what lost a race for a departure. It only saves work: the conditions alone keep the ledger right. */
export class Contention {
  private readonly queues = new Map<string, Promise<unknown>>();

  async settle<Result>(departure: string, once: Try<Result>): Promise<Result> {
    const deadline = performance.now() + PATIENCE_MS;
    let tookMs = 0;
    const timed: Try<Result> = async () => {
      const start = performance.now();
      const result = await once();
      tookMs = performance.now() - start;
      return result;
    };

    let result = await timed();
    for (let losses = 1; result === undefined; losses++) {
      if (performance.now() > deadline) {
        throw new Refusal('unavailable', `too many requests are changing departure ${show(departure)}; try again`);
      }
      // In units of the last try, so that racers spread out further where storage is slow.
      await sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, tookMs * 2 ** losses));
      result = await this.inTurn(departure, timed);
    }
    return result;
  }

  /** Losers within one process would only beat each other again, so they queue. A first try never waits. */
  private inTurn<Result>(departure: string, once: Try<Result>): Promise<Result | undefined> {
    const turn = (this.queues.get(departure) ?? Promise.resolve()).then(once, once);
    this.queues.set(departure, turn);
    return turn.finally(() => this.queues.get(departure) === turn && this.queues.delete(departure));
  }
}
