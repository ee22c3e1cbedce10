import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MS = 3;

/** For a long calculation inside a request: awaited between its steps, it lets quotes through every few milliseconds. */
export function takingTurns(): () => Promise<void> | undefined {
  let start = performance.now();
  const pause = async (): Promise<void> => {
    await nextTurn();
    start = performance.now();
  };
  return () => (performance.now() - start < TURN_MS ? undefined : pause());
}
