import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Invocation, Outcome } from './runtime.ts';
import { errorLine } from './service-log.ts';

export interface FunctionSettings {
  readonly name: string;
  readonly bundleFolder: string;
  /** All that the function sees: nothing is inherited. */
  readonly environment: Readonly<Record<string, string>>;
  readonly memoryMb: number;
  readonly timeoutSeconds: number;
  readonly onLog: (line: string) => void;
}

const STOPPED = 'it was stopped';

interface Running {
  readonly worker: Worker;
  readonly waiting: Map<string, (outcome: Outcome) => void>;
}

/**
 * A Lambda function in a thread of its own, so that its work holds up no other. It starts on the first invocation and
 * stays warm. After a crash or a timeout, the next invocation starts a new one. A timeout fails only its own invocation:
 * the old thread lives on until the others that it has begun are over.
 */
export class FunctionThread {
  readonly #settings: FunctionSettings;
  #running?: Running;
  /** That one, and those which have had a timeout. */
  readonly #alive = new Set<Running>();

  constructor(settings: FunctionSettings) {
    this.#settings = settings;
  }

  /** Has the bundle loaded ahead of its first invocation. */
  warm(): void {
    this.#running ??= this.#start();
  }

  invoke<Result>(event: unknown): Promise<Result> {
    const id = randomUUID();
    const { name, timeoutSeconds, onLog } = this.#settings;
    this.#running ??= this.#start();
    const running = this.#running;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        if (this.#running === running) this.#running = undefined;
        running.waiting.get(id)?.({ id, error: `timed out after ${timeoutSeconds} s` });
      }, timeoutSeconds * 1000);
      running.waiting.set(id, (outcome) => {
        clearTimeout(timer);
        running.waiting.delete(id);
        if (this.#running !== running && running.waiting.size === 0) void running.worker.terminate();
        if ('result' in outcome) return resolve(outcome.result as Result);
        const message = `the ${name} function failed: ${outcome.error}`;
        if (outcome.error !== STOPPED) onLog(errorLine(message, id));
        reject(new Error(message));
      });
      running.worker.postMessage({ id, event, deadline: Date.now() + timeoutSeconds * 1000 } satisfies Invocation);
    });
  }

  /** Ends the thread, and with it whatever it was doing. */
  async stop(): Promise<void> {
    await Promise.all([...this.#alive].map((running) => this.#end(running, STOPPED)));
  }

  #start(): Running {
    const { name, bundleFolder, environment, memoryMb, onLog } = this.#settings;
    const worker = new Worker(new URL('./runtime.js', import.meta.url), {
      workerData: { bundleUrl: pathToFileURL(join(bundleFolder, 'index.mjs')).href, name, memoryMb },
      env: { ...environment, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(memoryMb) },
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: memoryMb },
      stdout: true,
      stderr: true,
    });
    const running: Running = { worker, waiting: new Map() };
    this.#alive.add(running);
    for (const input of [worker.stdout, worker.stderr]) createInterface({ input }).on('line', onLog);
    worker.on('message', (outcome: Outcome) => running.waiting.get(outcome.id)?.(outcome));
    worker.on('error', (error) => this.#end(running, String(error)));
    worker.on('exit', (code) => this.#end(running, `exited with code ${code}`));
    return running;
  }

  async #end(running: Running, error: string): Promise<void> {
    if (this.#running === running) this.#running = undefined;
    this.#alive.delete(running);
    for (const [id, settle] of running.waiting) settle({ id, error });
    await running.worker.terminate();
  }
}
