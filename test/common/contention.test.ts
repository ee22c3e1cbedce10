import { afterEach, expect, test, vi } from 'vitest';
import { Contention } from '../../lib/common/contention.ts';

vi.mock('node:timers/promises', () => ({ setTimeout: async (ms) => void vi.advanceTimersByTime(ms) }));
afterEach(() => vi.useRealTimers());

test("a request that keeps losing gives up as unavailable, before the gateway's 29 s", async () => {
  vi.useFakeTimers();
  const start = performance.now();
  const lose = async () => void vi.advanceTimersByTime(20);
  await expect(new Contention().settle('d', lose)).rejects.toMatchObject({ code: 'unavailable' });
  expect(performance.now() - start).toBeGreaterThan(20_000);
  expect(performance.now() - start).toBeLessThan(22_000);
});

test('losers try again one at a time, and a refusal of one does not hold up the next', async () => {
  const contention = new Contention();
  let [running, most] = [0, 0];
  const racer = (i) => {
    let tries = 0;
    return contention.settle('d', async () => {
      if (tries++ === 0) return undefined;
      most = Math.max(most, ++running);
      await new Promise(setImmediate);
      running--;
      if (i === 1) throw new Error('sold out');
      return i;
    });
  };
  vi.useFakeTimers({ toFake: ['performance'] });
  const results = await Promise.allSettled([0, 1, 2].map(racer));
  expect(results.map(({ value, reason }) => value ?? reason.message)).toEqual([0, 'sold out', 2]);
  expect(most).toBe(1);
});
