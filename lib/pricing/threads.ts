// Solves levels on as many threads as there are cores. The threads are shared by all solves, and end when left idle.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { SolvedLevel } from './solve-level.ts';
import { THREAD_SOURCE } from './thread.generated.ts';
import type { Job, Report } from './thread.ts';

const IDLE_MS = 5000;
/** More would cost memory, and find no level to solve. */
export const MOST_THREADS = 8;

const idle: { worker: Worker; retirement: NodeJS.Timeout }[] = [];
const waiting: (() => void)[] = [];
let busy = 0;

function takeThread(): Worker {
  const spare = idle.pop();
  clearTimeout(spare?.retirement);
  // As text, the thread's code is there in any bundle, and needs none of this process's flags or loaders.
  const worker = spare?.worker ?? new Worker(THREAD_SOURCE, { eval: true, execArgv: [], env: {} });
  worker.ref();
  return worker;
}

function rest(worker: Worker): void {
  const retire = (): void => {
    idle.splice(idle.indexOf(entry), 1);
    void worker.terminate();
  };
  const entry = { worker, retirement: setTimeout(retire, IDLE_MS).unref() };
  idle.push(entry);
  worker.unref();
}

async function run(job: Job, onProgress: (share: number) => void, signal: AbortSignal): Promise<SolvedLevel[]> {
  signal.throwIfAborted();
  const worker = takeThread();
  let stop = (): void => {};
  let hear = (_: Report): void => {};
  let fail = (_: unknown): void => {};
  try {
    const levels = await new Promise<SolvedLevel[]>((resolve, reject) => {
      fail = reject;
      stop = () => reject(signal.reason);
      hear = (report) => (typeof report === 'number' ? onProgress(report) : resolve(report));
      signal.addEventListener('abort', stop);
      worker.on('message', hear).on('error', fail).postMessage(job);
    });
    rest(worker);
    return levels;
  } catch (error) {
    await worker.terminate();
    throw error;
  } finally {
    signal.removeEventListener('abort', stop);
    worker.off('message', hear).off('error', fail);
  }
}

/** Jobs start in the order in which they were given. `onProgress` must not throw. */
export async function solveOnThread(
  job: Job,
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
