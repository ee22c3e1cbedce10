// Runs processes against one table, one storage call at a time, in a seeded order, and decides each call's fate.
import { setImmediate as turn } from 'node:timers/promises';

const [READS, WRITES] = [
  ['get', 'getAll', 'query', 'scanListing'],
  ['put', 'delete', 'putIf', 'update'],
];

export class InjectedFault extends Error {}

export function scheduler(table, random, { afterWrite, note }) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const processes = new Set();
  const late = [];
  let steps = 0;

  const fail = (call) => call.reject(new InjectedFault());
  const FATES = {
    deliver: async (call) => call.resolve(await call.send()),
    failBefore: fail,
    failAfter: (call) => call.send().then(() => fail(call)),
    repeat: (call) => call.send().then(() => FATES.deliver(call)),
    arriveLate: (call) => late.push(call.send) && fail(call),
    arriveAgain: (call) => late.push(call.send) && FATES.deliver(call),
    dieBefore: (_, process) => processes.delete(process),
    dieAfter: (call, process) => processes.delete(process) && call.send(),
    dieWhileSending: (call, process) => processes.delete(process) && late.push(call.send),
    stall(call, process) {
      process.calls.push(call);
      process.wakesAt = steps + random() ** 2 * 400;
    },
  };
  const FAULTS = [...Object.keys(FATES).slice(1), 'stall', 'stall', 'stall', 'arriveAgain'];

  /** `work` gets a table whose calls wait for their turn. It must not throw. */
  async function spawn(work) {
    const process = { calls: [], wakesAt: 0 };
    const waiting = (name) => [
      name,
      (...args) =>
        new Promise((resolve, reject) => {
          const isWrite = WRITES.includes(name);
          const send = async () => {
            const result = await table[name](...args);
            if (isWrite && result !== false) await afterWrite(args[0]);
            return result;
          };
          process.calls.push({ send, resolve, reject, isWrite });
        }),
    ];
    processes.add(process);
    work(Object.fromEntries([...READS, ...WRITES].map(waiting))).then(() => processes.delete(process));
    await turn();
  }

  const awake = () => [...processes].filter(({ wakesAt }) => wakesAt <= steps);

  /** Gives one call its fate, which is a fault with this chance if it writes, and with half of it if it reads. */
  async function step(faultRate) {
    steps++;
    const process = pick(awake());
    if (!process) return;
    const [call] = process.calls.splice(Math.floor(random() * process.calls.length), 1);
    const fault = random() < (call.isWrite ? faultRate : faultRate / 2) && pick(FAULTS);
    if (fault) note(fault);
    await FATES[fault || 'deliver'](call, process);
    await turn();
  }

  return {
    spawn,
    step,
    awake: () => awake().length,
    alive: () => processes.size,
    late: () => late.length,
    deliverLate: () => late.splice(Math.floor(random() * late.length), 1)[0](),
  };
}
