import { afterEach, expect, test } from 'vitest';
import { solve } from '../../lib/index.ts';
import { planTables, workOf } from '../../lib/pricing/plan.ts';
import { Market } from '../../lib/route/market.ts';
import { CHANGING, exampleRoute } from './routes.ts';

const route = exampleRoute('minibus', CHANGING);
const { permission } = process;
afterEach(() => {
  process.permission = permission;
});

test('threads give the very bytes that a process without them does, also for solves side by side', async () => {
  expect(workOf(planTables(new Market(route)).levels.flat())).toBeGreaterThan(5e7);
  const [threaded] = await Promise.all([solve(route), solve(exampleRoute('van', CHANGING))]);
  process.permission = { has: () => false };
  expect(Buffer.from((await solve(route)).toBytes()).equals(threaded.toBytes())).toBe(true);
});

test('a solve that is stopped, or whose onProgress throws, rejects with that and leaves the threads free', async () => {
  const stop = new AbortController();
  const stopped = solve(route, { signal: stop.signal, onProgress: () => stop.abort(new Error('enough')) });
  await expect(stopped).rejects.toThrow('enough');
  await expect(solve(route, { signal: stop.signal })).rejects.toThrow('enough');
  await expect(solve(route, { onProgress: () => JSON.parse('{') })).rejects.toThrow(SyntaxError);
  expect((await solve(route)).summary.method).toBe('continuous');
});

test('a lone table that two threads share has the very bytes that one gives', async () => {
  const van = exampleRoute('van', { occupancy: { kind: 'legs' }, vehicle: { seats: 7, cost: { dispatch: 40 } } });
  const { layout, levels } = planTables(new Market(van));
  expect([levels.length, layout.states]).toEqual([1, 8 ** 5 + 7]);
  const shared = await solve(van);
  process.permission = { has: () => false };
  expect(Buffer.from((await solve(van)).toBytes()).equals(shared.toBytes())).toBe(true);
});
