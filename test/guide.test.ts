// Runs the commands of the README and of docs/guide.md in one shell, as a reader would, beside a real `fareline serve`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { builtPackage } from './support/built.ts';
import { scratchFolder, startServe } from './support/serve.ts';

const root = fileURLToPath(new URL('..', import.meta.url));
const END = '--- end of block ---';

const blocksOf = (page) =>
  [...readFileSync(join(root, page), 'utf8').matchAll(/^```sh\n([^`]*)```/gm)].map(([, commands]) => commands);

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

test("the guide leads from a feed to a family's return, a driver's list and the accountant's file", async () => {
  const folder = await checkout();
  const run = openShell(folder);
  const [serve, ...blocks] = blocksOf('docs/guide.md');
  expect(serve).toBe('npx fareline serve\n');
  const service = await startServe(join(folder, '.fareline'), {
    FARELINE_ADMIN_KEY: undefined,
    FARELINE_SALES_KEY: undefined,
  });
  onTestFinished(() => service.stop());

  const outputs = new Map();
  for (const commands of blocks)
    outputs.set(commands, await run(commands.replaceAll('http://127.0.0.1:8787', service.url)));
  const outputOf = (word) => [...outputs].find(([commands]) => commands.includes(word))[1];

  const order = JSON.parse(outputOf('/confirm'));
  const prices = order.tickets.map(({ price }) => price.amount);
  expect(order.status).toBe('confirmed');
  expect(order.tickets.map(({ from, type }) => `${from} ${type}`).join()).toBe(
    'LJU adult,LJU adult,LJU child,BLE adult,BLE adult,BLE child',
  );
  expect(prices[2]).toBe(Math.round(prices[0] / 2));
  const refund = Math.round(0.9 * prices[3]);
  expect(JSON.parse(outputOf('/cancel')).refunded.amount).toBe(refund);
  expect(JSON.parse(outputOf('/passengers')).items).toMatchObject([
    { from: 'LJU', to: 'BLE', seats: 3, code: order.code },
  ]);
  const [usual, holiday] = JSON.parse(/\{"items".*/.exec(outputOf('calendars'))[0]).items;
  expect(holiday.total.amount).toBeGreaterThan(usual.total.amount);
  const rows = parse(readFileSync(join(folder, 'sales.csv')), { columns: true, bom: true });
  expect(rows.reduce((sum, row) => sum + 100 * (row.total - row.refund), 0)).toBeCloseTo(order.total.amount - refund);
  expect(outputOf('simulate')).toMatch(/dynamic.*usual/is);
}, 300_000);

test("the README's commands are those that the checks install and start with, and the guide's sync", () => {
  const { scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(blocksOf('README.md')).toEqual(['npm install\nnpm start\n', blocksOf('docs/guide.md')[1]]);
  expect(scripts.start).toContain('dist/lib/cli/main.js serve');
});
