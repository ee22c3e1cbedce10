// Runs the commands of docs/guide.md in one shell, as a reader would, beside a real `fareline serve`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { builtPackage } from './support/built.ts';
import { scratchFolder, startServe } from './support/serve.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const END = '--- end of block ---';

/** Each block of commands, with the output that the guide shows for it, if any. */
const steps = [
  ...readFileSync(join(root, 'docs/guide.md'), 'utf8').matchAll(/^```sh\n([^`]*)```\n(?:\n```text\n([^`]*)```)?/gm),
].map(([, commands, shown]) => ({ commands, shown }));

/** A folder in which `npx fareline` is the built package, and can't be anything else. */
async function checkout() {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  symlinkSync(join(root, 'examples'), join(folder, 'examples'));
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  const script = `#!/bin/sh\nexec "${process.execPath}" "${await builtPackage()}/lib/cli/main.js" "$@"\n`;
  writeFileSync(join(folder, 'node_modules/.bin/fareline'), script, { mode: 0o755 });
  writeFileSync(join(folder, '.npmrc'), 'offline=true\nupdate-notifier=false\ncache=.npm\n');
  return folder;
}

function openShell(folder) {
  const shell = spawn('sh', ['-eu'], { cwd: folder, env: { PATH: process.env.PATH, HOME: folder } });
  const closed = once(shell, 'close');
  onTestFinished(async () => {
    shell.stdin.end();
    await closed;
  });
  let stderr = '';
  shell.stderr.on('data', (text) => {
    stderr += text;
  });
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  return async (commands) => {
    shell.stdin.write(`{\n${commands}} < /dev/null\nprintf '\\n%s\\n' '${END}'\n`);
    const output = [];
    for (let line = await lines.next(); line.value !== END; line = await lines.next()) {
      if (line.done) throw new Error(`${commands}failed:\n${await closed.then(() => stderr)}`);
      output.push(line.value);
    }
    return output.join('\n');
  };
}

const words = (text) => text.trim().split(/\s+/);

test('the guide leads from a feed to a booking, and pushing again keeps what the operator set', async () => {
  const folder = await checkout();
  const run = openShell(folder);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const answers = [];
  const afterEachPush = [];
  let service: Awaited<ReturnType<typeof startServe>>;
  let beforeSecondPush = [];
  const departures = async () => {
    const key = read('.fareline/secrets/admin-key').trim();
    return (await service.call('GET', '/v1/departures?route=lakes-morning', undefined, key)).body.items;
  };

  for (const { commands, shown } of steps) {
    if (commands === 'npx fareline serve\n') {
      const noKeys = { FARELINE_ADMIN_KEY: undefined, FARELINE_SALES_KEY: undefined };
      service = await startServe(join(folder, '.fareline'), noKeys);
      onTestFinished(() => service.stop());
      continue;
    }
    const output = await run(commands.replace('http://127.0.0.1:8787', () => service.url));
    if (shown) expect(words(output), commands).toEqual(words(shown));
    if (commands.includes('simulate')) expect(output).toMatch(/dynamic.*fixed/is);
    if (commands.includes('curl')) answers.push(JSON.parse(output));
    if (commands.includes('PATCH')) beforeSecondPush = await departures();
    if (commands.includes('fareline push')) afterEachPush.push(await departures());
  }

  const [quote, booking, , departure] = answers;
  expect(quote).toMatchObject({
    available: true,
    price: { currency: 'EUR' },
    total: { amount: 2 * quote.price.amount },
  });
  // The log's clients have a median of 12 euros for this journey.
  expect(quote.price.amount).toBeGreaterThan(800);
  expect(quote.price.amount).toBeLessThan(1600);
  expect(booking).toMatchObject({ status: 'confirmed', from: 'LJU', to: 'BLE', seats: 2, total: quote.total });
  expect(departure).toMatchObject({
    id: booking.departure,
    demandFactor: 2,
    overrides: [{ from: 'LJU', to: 'BLE', minPrice: 12 }],
    loads: [2, 2, 2, 0],
  });
  const [, repeated, extended] = afterEachPush;
  expect(repeated).toEqual(beforeSecondPush);
  expect(extended.slice(0, 14)).toEqual(beforeSecondPush);
  expect(extended).toHaveLength(21);
}, 300_000);
