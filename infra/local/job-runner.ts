import { Level } from 'level';
import { jobIn } from '../../lib/aws/job-queue.ts';
import type { FunctionPool } from './function-pool.ts';
import { type Message, sqsEvent } from './sqs.ts';

interface Workers {
  readonly solves: FunctionPool;
  /** For every other kind, so that none waits behind a long solve. */
  readonly others: FunctionPool;
  /** Hears that a job has ended, well or not. */
  readonly onEnd: () => void;
}

/** SQS and its event source: a job stays on the disk until it has run, or has failed every try. */
export class JobRunner {
  readonly #stored: Level<string, string>;
  readonly #workers: Workers;
  /** The bodies of the jobs that have not begun, each with its write. An equal job has nothing to add. */
  readonly #waiting = new Map<string, Promise<unknown>>();
  /** Until `start`. */
  #held: Message[] | undefined = [];

  private constructor(stored: Level<string, string>, workers: Workers) {
    this.#stored = stored;
    this.#workers = workers;
  }

  /** With the jobs that the last run left in this folder. */
  static async open(path: string, workers: Workers): Promise<JobRunner> {
    const runner = new JobRunner(new Level(path), workers);
    for (const [messageId, body] of await runner.#stored.iterator().all()) {
      runner.#waiting.set(body, Promise.resolve());
      runner.#held?.push({ messageId, body });
    }
    return runner;
  }

  async add(message: Message): Promise<void> {
    const { messageId, body } = message;
    const equal = this.#waiting.get(body);
    if (equal) return void (await equal);
    const written = this.#stored.put(messageId, body);
    this.#waiting.set(body, written);
    await written.catch((error: unknown) => {
      this.#waiting.delete(body);
      throw error;
    });
    if (this.#held) this.#held.push(message);
    else void this.#run(message);
  }

  start(): void {
    for (const message of this.#held ?? []) void this.#run(message);
    this.#held = undefined;
  }

  /** Call it once the pools are closed. What they had not finished runs after the next start. */
  close(): Promise<void> {
    return this.#stored.close();
  }

  async #run(message: Message): Promise<void> {
    const { solves, others, onEnd } = this.#workers;
    const pool = jobIn(message.body).kind === 'solve' ? solves : others;
    await pool.deliver(sqsEvent(message), () => this.#waiting.delete(message.body));
    if (pool.isClosed) return;
    onEnd();
    // A job that is left behind only runs once more.
    await this.#stored.del(message.messageId).catch(() => {});
  }
}
