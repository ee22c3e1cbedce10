// A second thread for one table, where a core would else be idle. It works in the kernel's memory. For each evaluation of
// the rates, the solver takes blocks of states from the front and the partner from the back, until they meet. So a slow
// start or a busy core holds the solver up little, and the sums are the same whoever does them.
import type { MessagePort } from 'node:worker_threads';
import type { Compiled } from './compiled.ts';

/** Places in the shared state: how many blocks nobody has taken, how many the partner has done, and the call. */
const [LEFT, DONE, CALL] = [0, 1, 2];
/** As `LEFT`. */
const DISMISSED = -2;
/** Of `rateBlock`, after the block and the room. */
const ARGUMENTS = 7;
/** How often a thread looks for a change before it sleeps, since waking can take as long as a block does. */
const LOOKS = 200_000;

interface Work {
  readonly compiled: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly state: Int32Array;
  readonly blocks: number;
  /** The partner's own. */
  readonly room: number;
}

function awaitChange(state: Int32Array, place: number, value: number): void {
  for (let looks = 0; looks < LOOKS; looks++) if (Atomics.load(state, place) !== value) return;
  Atomics.wait(state, place, value);
}

function announce(state: Int32Array, place: number, value: number): void {
  Atomics.store(state, place, value);
  Atomics.notify(state, place);
}

/** The partner's side, for one kernel. It returns when it is dismissed. */
export function assist({ compiled, memory, state, blocks, room }: Work): void {
  const { rateBlock } = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Compiled;
  for (let left = 0; left !== DISMISSED; left = Atomics.load(state, LEFT)) {
    if (left <= 0) awaitChange(state, LEFT, left);
    else if (Atomics.compareExchange(state, LEFT, left, left - 1) === left) {
      const done = Atomics.load(state, DONE) + 1;
      rateBlock(blocks - done, room, ...state.subarray(CALL));
      announce(state, DONE, done);
    }
  }
}

/** The solver's side. It blocks while it waits, so it is not for the caller's thread. */
export class Partner {
  private state = new Int32Array(new SharedArrayBuffer(4));
  private blocks = 0;

  constructor(private readonly port: MessagePort) {}

  /** Leaves the last kernel for this one. */
  join(work: Omit<Work, 'state'>): void {
    announce(this.state, LEFT, DISMISSED);
    this.state = new Int32Array(new SharedArrayBuffer(4 * (CALL + ARGUMENTS)));
    this.blocks = work.blocks;
    this.port.postMessage({ ...work, state: this.state } satisfies Work);
  }

  /** Returns when every block is done: by `rate` here, or by `rateBlock` with these arguments there. */
  share(call: readonly number[], rate: (block: number) => void): void {
    const { state, blocks } = this;
    state.set(call, CALL);
    Atomics.store(state, DONE, 0);
    announce(state, LEFT, blocks);
    let own = 0;
    while (Atomics.sub(state, LEFT, 1) > 0) rate(own++);
    for (let done = 0; own + done < blocks; done = Atomics.load(state, DONE)) awaitChange(state, DONE, done);
  }

  dismiss(): void {
    announce(this.state, LEFT, DISMISSED);
    this.port.close();
  }
}
