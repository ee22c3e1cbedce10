// A second thread for one table, where a core would else be idle. It works in the kernel's memory. For each evaluation of
// the rates, the solver takes blocks of states from the front and the partner from the back, until they meet. So a slow
// start or a busy core holds the solver up little, and the sums are the same whoever does them.
import { Worker } from 'node:worker_threads';

/** Places in the shared state: how many blocks nobody has taken, how many the partner has done, and the call. */
const [LEFT, DONE, CALL] = [0, 1, 2];
/** As `LEFT`, and as `DONE`. */
const [DISMISSED, FAILED] = [-2, -1];
/** Of `rateBlock`, after the block. */
const ARGUMENTS = 9;

const SOURCE = `
require('node:worker_threads').parentPort.on('message', ({ compiled, memory, state, blocks }) => {
  const { rateBlock } = new WebAssembly.Instance(compiled, { env: { memory } }).exports;
  for (let left; (left = Atomics.load(state, ${LEFT})) !== ${DISMISSED}; ) {
    if (left <= 0) Atomics.wait(state, ${LEFT}, left);
    else if (Atomics.compareExchange(state, ${LEFT}, left, left - 1) === left) {
      const done = Atomics.load(state, ${DONE}) + 1;
      let outcome = ${FAILED};
      try {
        rateBlock(blocks - done, ...state.subarray(${CALL}));
        outcome = done;
      } finally {
        Atomics.store(state, ${DONE}, outcome);
        Atomics.notify(state, ${DONE});
      }
    }
  }
});`;

/** It blocks while it waits, so it is not for the caller's thread. */
export class Partner {
  // A thread that doesn't start takes nothing, and one that fails later says so in `state`.
  private readonly worker = new Worker(SOURCE, { eval: true, execArgv: [], env: {} }).on('error', () => {});
  private state = new Int32Array(new SharedArrayBuffer(4));
  private blocks = 0;

  /** Leaves the last kernel for this one. */
  join(compiled: WebAssembly.Module, memory: WebAssembly.Memory, blocks: number): void {
    this.leave();
    this.state = new Int32Array(new SharedArrayBuffer(4 * (CALL + ARGUMENTS)));
    this.blocks = blocks;
    this.worker.postMessage({ compiled, memory, state: this.state, blocks });
  }

  /** Returns when every block is done: by `rate` here, or by `rateBlock` with these arguments there. */
  share(call: readonly number[], rate: (block: number) => void): void {
    const { state, blocks } = this;
    state.set(call, CALL);
    Atomics.store(state, DONE, 0);
    this.announce(blocks);
    let own = 0;
    while (Atomics.sub(state, LEFT, 1) > 0) rate(own++);
    for (let done = 0; own + done < blocks; done = Atomics.load(state, DONE)) {
      if (done === FAILED) throw new Error("The solver's second thread failed.");
      Atomics.wait(state, DONE, done);
    }
  }

  /** Lets go of the kernel's memory. */
  leave(): void {
    this.announce(DISMISSED);
  }

  private announce(left: number): void {
    Atomics.store(this.state, LEFT, left);
    Atomics.notify(this.state, LEFT);
  }
}
