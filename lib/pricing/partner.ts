// A second thread for one table, where a core would else be idle. It works in the kernel's memory, and takes half of
// each evaluation of the rates if it gets there first. So a slow start or a busy core holds the solver up little.
import { Worker } from 'node:worker_threads';

const [IDLE, OFFERED, TAKEN, FAILED, DISMISSED] = [0, 1, 2, 3, 4];
/** Of `addGains`. */
const ARGUMENTS = 10;

const SOURCE = `
require('node:worker_threads').parentPort.on('message', ({ compiled, memory, state, calls }) => {
  const { addGains } = new WebAssembly.Instance(compiled, { env: { memory } }).exports;
  for (let seen; (seen = Atomics.compareExchange(state, 0, ${OFFERED}, ${TAKEN})) !== ${DISMISSED}; ) {
    if (seen !== ${OFFERED}) {
      Atomics.wait(state, 0, seen);
      continue;
    }
    let outcome = ${FAILED};
    try {
      for (let at = 0; at < calls.length; at += ${ARGUMENTS}) addGains(...calls.subarray(at, at + ${ARGUMENTS}));
      outcome = ${IDLE};
    } finally {
      Atomics.store(state, 0, outcome);
      Atomics.notify(state, 0);
    }
  }
});`;

/** It blocks while it waits, so it is not for the caller's thread. */
export class Partner {
  // A thread that doesn't start takes nothing, and one that fails later says so in `state`.
  private readonly worker = new Worker(SOURCE, { eval: true, execArgv: [], env: {} }).on('error', () => {});
  private state: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  private calls: Float64Array = new Float64Array();

  /** Leaves the last kernel for this one, which will offer so many calls at a time. */
  join(compiled: WebAssembly.Module, memory: WebAssembly.Memory, callCount: number): void {
    this.leave();
    this.state = new Int32Array(new SharedArrayBuffer(4));
    this.calls = new Float64Array(new SharedArrayBuffer(8 * ARGUMENTS * callCount));
    this.worker.postMessage({ compiled, memory, state: this.state, calls: this.calls });
  }

  /** Each call is the arguments of `addGains`. */
  offer(calls: readonly number[][]): void {
    for (const [i, call] of calls.entries()) this.calls.set(call, ARGUMENTS * i);
    this.announce(OFFERED);
  }

  /** Waits for the calls if they were taken. If not, it withdraws them and returns false. */
  finish(): boolean {
    if (Atomics.compareExchange(this.state, 0, OFFERED, IDLE) === OFFERED) return false;
    while (Atomics.load(this.state, 0) === TAKEN) Atomics.wait(this.state, 0, TAKEN);
    if (Atomics.load(this.state, 0) === FAILED) throw new Error("The solver's second thread failed.");
    return true;
  }

  /** Lets go of the kernel's memory. */
  leave(): void {
    this.announce(DISMISSED);
  }

  private announce(state: number): void {
    Atomics.store(this.state, 0, state);
    Atomics.notify(this.state, 0);
  }
}
