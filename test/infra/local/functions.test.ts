import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Level } from 'level';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { builtPackage } from '../../support/built.ts';
import { scratchFolder } from '../../support/serve.ts';

// A worker thread loads compiled code.
const built = await builtPackage();
const { FunctionThread } = await import(join(built, 'infra/local/function-thread.js'));
const { FunctionPool } = await import(join(built, 'infra/local/function-pool.js'));
const { ApiInstances } = await import(join(built, 'infra/local/api-instances.js'));
const { JobRunner } = await import(join(built, 'infra/local/job-runner.js'));

const bundleFolder = scratchFolder();
afterAll(() => rmSync(bundleFolder, { recursive: true }));
writeFileSync(
  join(bundleFolder, 'index.mjs'),
  `const seen = new Set();
  export async function handler(event) {
    const { messageId, body } = event.Records?.[0] ?? {};
    const order = body ? JSON.parse(body).id : event.body ?? event;
    if (body) console.log(JSON.stringify({ order, messageId }));
    if (order === 'spin') for (;;);
    if (order === 'hang') await new Promise(() => {});
    if (order === 'nap') await new Promise((resolve) => setTimeout(resolve, 1500));
    if (order === 'changes') return Number(event.stageVariables.changes);
    if (order === 'exit') process.exit(3);
    if (order === 'fail once' && !seen.has(messageId)) throw new Error(seen.add(messageId) && 'first try');
    return process.env;
  }`,
);

function settings(lines = [], timeoutSeconds = 60) {
  const environment = { OWN: 'value' };
  return { name: 'test', bundleFolder, environment, memoryMb: 128, timeoutSeconds, onLog: (line) => lines.push(line) };
}

function thread(...args) {
  const started = new FunctionThread(settings(...args));
  onTestFinished(() => started.stop());
  return started;
}

test("a function sees its own environment, and none of the machine's", async () => {
  expect(await thread().invoke('')).toEqual({ OWN: 'value', AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '128' });
});

test('a function that crashed is started anew for the next invocation', async () => {
  const crashing = thread();
  await expect(crashing.invoke('exit')).rejects.toThrow('exited with code 3');
  expect(await crashing.invoke('')).toHaveProperty('OWN');
});

test('a function that never yields is cut off at its timeout', async () => {
  const lines = [];
  await expect(thread(lines, 0.3).invoke('spin')).rejects.toThrow('timed out');
  expect(JSON.parse(lines[0])).toMatchObject({ level: 'ERROR', message: expect.stringContaining('timed out') });
});

test('a timeout fails no other invocation that its thread has begun', async () => {
  const shared = thread([], 3);
  await shared.invoke('');
  const hanging = expect(shared.invoke('hang')).rejects.toThrow('timed out');
  await sleep(2_000);
  expect(await shared.invoke('nap')).toHaveProperty('OWN');
  await hanging;
});

describe('the API', () => {
  function instances() {
    const api = new ApiInstances(settings());
    onTestFinished(() => api.close());
    return (httpMethod, path, body = '') => api.invoke({ httpMethod, path, body }, () => false);
  }

  test('an admin request that never yields, or that crashes, holds up no quote and no other page', async () => {
    const ask = instances();
    const stuck = vi.fn();
    const spin = () => ask('GET', '/v1/routes/r/outlook', 'spin').then(stuck, stuck);
    spin();
    await expect(ask('GET', '/v1/departures/d/fares', 'exit')).rejects.toThrow('exited');
    expect(await ask('GET', '/v1/routes')).toHaveProperty('OWN');
    for (let more = 0; more < 3; more++) spin();
    expect(await ask('POST', '/v1/quotes')).toHaveProperty('OWN');
    expect(stuck).not.toHaveBeenCalled();
  });

  test('sales hear of every admin request, and not of each other', async () => {
    const ask = instances();
    const changes = () => ask('POST', '/v1/quotes', 'changes');
    await ask('POST', '/v1/orders');
    expect(await changes()).toBe(0);
    await ask('PUT', '/v1/departures/d');
    expect(await changes()).toBe(1);
  });
});

function pool(threads, lines = []) {
  const started = new FunctionPool(settings(lines), { threads, idleSeconds: 60 });
  onTestFinished(() => started.close());
  return started;
}

test('a busy thread keeps no other event waiting, and closing ends it', async () => {
  const two = pool(2);
  const busy = two.deliver('spin');
  expect(await Promise.all([two.deliver(''), two.deliver('')])).toEqual([true, true]);
  await two.close();
  expect(await busy).toBe(false);
});

describe('jobs', () => {
  const PATIENT = { timeout: 30_000 };

  async function runner(folder = join(bundleFolder, randomUUID())) {
    const lines = [];
    const [solves, others] = [pool(1, lines), pool(1, lines)];
    const state = { ended: 0 };
    const jobs = await JobRunner.open(folder, { solves, others, onEnd: () => state.ended++ });
    const close = () => Promise.all([solves.close(), others.close()]).then(() => jobs.close());
    onTestFinished(close);
    const add = (id, kind = 'solve') =>
      jobs.add({ messageId: randomUUID(), body: JSON.stringify({ format: 2, kind, id }) });
    const tries = () => lines.map((line) => JSON.parse(line)).filter(({ order }) => order);
    const orders = () => tries().map(({ order }) => order);
    return Object.assign(state, { folder, start: () => jobs.start(), add, tries, orders, close });
  }

  test('one that fails is tried again under the same id', async () => {
    const jobs = await runner();
    jobs.start();
    await jobs.add('fail once');
    await expect.poll(jobs.orders, PATIENT).toEqual(['fail once', 'fail once']);
    expect(jobs.tries()[1]).toEqual(jobs.tries()[0]);
  });

  test('other kinds pass a long solve, and a restart runs what was running or waiting, and nothing else', async () => {
    const first = await runner();
    first.start();
    for (const job of [['hang'], ['waiting'], ['quick', 'timetable']]) await first.add(...job);
    await expect.poll(() => [first.ended, ...first.orders().sort()], PATIENT).toEqual([1, 'hang', 'quick']);
    await first.close();

    const stored = new Level(first.folder);
    const left = await stored.iterator().all();
    expect(left.map(([, body]) => JSON.parse(body).id).sort()).toEqual(['hang', 'waiting']);
    const [hangingId] = left.find(([, body]) => body.includes('hang'));
    await stored.put(hangingId, JSON.stringify({ format: 2, kind: 'solve', id: 'mended' }));
    await stored.close();

    const second = await runner(first.folder);
    second.start();
    await expect.poll(() => second.orders().sort(), PATIENT).toEqual(['mended', 'waiting']);
    expect(second.tries()).toContainEqual({ order: 'mended', messageId: hangingId });
  });

  test("a thousand routes' jobs each run once, however often they were sent while they waited", async () => {
    const jobs = await runner();
    const ids = Array.from({ length: 1_000 }, (_, n) => `route-${n}`);
    await Promise.all([...ids, ...ids].map((id) => jobs.add(id)));
    jobs.start();
    await expect.poll(() => jobs.ended, PATIENT).toBe(1_000);
    await jobs.add(ids[0]);
    await expect.poll(() => jobs.orders().sort(), PATIENT).toEqual([...ids, ids[0]].sort());
  });
});
