import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { builtPackage } from '../../support/built.ts';
import { scratchFolder } from '../../support/serve.ts';

// A worker thread loads compiled code.
const built = await builtPackage();
const { FunctionThread } = await import(join(built, 'infra/local/function-thread.js'));
const { EventQueue } = await import(join(built, 'infra/local/event-queue.js'));

const bundleFolder = scratchFolder();
afterAll(() => rmSync(bundleFolder, { recursive: true }));
writeFileSync(
  join(bundleFolder, 'index.mjs'),
  `const seen = new Set();
  export async function handler(event, { awsRequestId }) {
    if (event === 'spin') for (;;);
    if (event === 'exit') process.exit(3);
    if (event === 'fail once' && !seen.has(awsRequestId)) throw new Error(seen.add(awsRequestId) && 'first try');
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

test('a failed event is sent again under the same request id', async () => {
  const lines = [];
  const queue = new EventQueue(settings(lines), 1);
  onTestFinished(() => queue.close());
  expect(await queue.send('fail once')).toBe(true);
  expect(lines).toEqual([expect.stringContaining('first try')]);
});

test('a busy thread keeps no other event waiting, and closing ends it', async () => {
  const queue = new EventQueue(settings(), 2);
  const busy = queue.send('spin');
  expect(await Promise.all([queue.send(''), queue.send('')])).toEqual([true, true]);
  await queue.close();
  expect(await busy).toBe(false);
});
