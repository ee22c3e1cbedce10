// Solves levels on as many threads as there are cores. The threads are shared by all solves, and end when left idle.
import { availableParallelism } from 'node:os';
import { MessageChannel, Worker } from 'node:worker_threads';
import type { SolvedLevel } from './solve-level.ts';
import { THREAD_SOURCE } from './thread.generated.ts';
import type { Job, Report } from './thread.ts';

interface Order extends Omit<Job, 'port'> {
  /** Whether to work on a second core too. */
  readonly paired: boolean;
}

const IDLE_MS = 5000;
/** More would cost memory, and find no level to solve. */
export const MOST_THREADS = 8;

const idle: { worker: Worker; retire: () => void; retirement: NodeJS.Timeout }[] = [];
const waiting: (() => void)[] = [];
let busy = 0;

function takeThread(): Worker {
  const spare = idle.pop();
  clearTimeout(spare?.retirement);
  spare?.worker.off('error', spare.retire);
  // As text, the thread's code is there in any bundle, and needs none of this process's flags or loaders.
  const worker = spare?.worker ?? new Worker(THREAD_SOURCE, { eval: true, execArgv: [], env: {} });
  worker.ref();
  return worker;
}

function rest(worker: Worker): void {
  const retire = (): void => {
    clearTimeout(entry.retirement);
    idle.splice(idle.indexOf(entry), 1);
    void worker.terminate();
  };
  const entry = { worker, retire, retirement: setTimeout(retire, IDLE_MS).unref() };
  idle.push(entry);
  worker.once('error', retire).unref();
}

/** Starts a thread if there is none, so that it is ready sooner. */
export function expectJob(): void {
  if (busy === 0 && idle.length === 0) rest(takeThread());
}

function send(job: Order, worker: Worker, partner?: Worker): void {
  if (partner) {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ ...job, port: port1 }, [port1]);
    partner.postMessage(port2, [port2]);
  } else worker.postMessage(job);
}

async function run(job: Order, onProgress: (share: number) => void, signal: AbortSignal): Promise<SolvedLevel[]> {
  signal.throwIfAborted();
  const workers = job.paired ? [takeThread(), takeThread()] : [takeThread()];
  let stop = (): void => {};
  let hear = (_: Report): void => {};
  let fail = (_: unknown): void => {};
  try {
    const levels = await new Promise<SolvedLevel[]>((resolve, reject) => {
      fail = reject;
      stop = () => reject(signal.reason);
      hear = (report) => (typeof report === 'number' ? onProgress(report) : resolve(report));
      signal.addEventListener('abort', stop);
      for (const worker of workers) worker.on('message', hear).on('error', fail);
      send(job, workers[0], workers[1]);
    });
    // The first has the route at hand, and is the next to be taken.
    for (const worker of workers.toReversed()) rest(worker);
    return levels;
  } catch (error) {
    await Promise.all(workers.map((worker) => worker.terminate()));
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
    for (const worker of workers) worker.off('message', hear).off('error', fail);
  }
}

/** Jobs start in the order in which they were given. `onProgress` must not throw. */
export async function solveOnThread(
  job: Order,
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<SolvedLevel[]> {
  if (busy < Math.min(MOST_THREADS, availableParallelism())) busy++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await run(job, onProgress, signal);
  } finally {
    const next = waiting.shift();
    if (next) next();
    else busy--;
  }
}
