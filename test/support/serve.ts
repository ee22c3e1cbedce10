import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { builtPackage } from './built.ts';

export const KEYS = { FARELINE_ADMIN_KEY: 'test-admin-key', FARELINE_SALES_KEY: 'test-sales-key' };

export const scratchFolder = () => mkdtempSync(join(tmpdir(), 'fareline-'));

/** Add it to a command's environment, and its clock starts at this instant. */
export const clockAt = (instant: number) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(fileURLToPath(new URL('clock.cjs', import.meta.url)))}`,
  TEST_CLOCK: new Date(instant).toISOString(),
});

/** Runs the built `fareline`, with nothing of this process's environment but the PATH. */
export async function spawnBuilt(
  args: string[],
  env: Record<string, string | undefined>,
  { dist, cwd }: { dist?: string; cwd?: string } = {},
) {
  const main = join(dist ?? (await builtPackage()), 'lib/cli/main.js');
  const child = spawn(process.execPath, [main, ...args], { cwd, env: { PATH: process.env.PATH, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return { child, output, ended };
}

/** Starts the built `fareline serve` on a free port, with KEYS unless `env` unsets them, and waits until it listens. */
export async function startServe(folder: string, env: Record<string, string | undefined> = {}, dist?: string) {
  const settings = { PORT: '0', FARELINE_DATA: folder, ...KEYS, ...env };
  const { child, output, ended } = await spawnBuilt(['serve'], settings, { dist });

  async function printed(pattern: RegExp) {
    for (;;) {
      const match = pattern.exec(output.stdout + output.stderr);
      if (match) return match;
      if (child.exitCode !== null || child.signalCode) throw new Error(`serve ended early:\n${(await ended).stderr}`);
      await sleep(10);
    }
  }

  const [, url] = await printed(/listening on (\S+)\n/);
  return {
    url,
    output,
    printed,
    /** Waits until the example route is loaded and the welcome is complete. */
    welcomed: () => printed(/Ctrl\+C/),
    async call(method: string, path: string, body?: unknown, key = KEYS.FARELINE_ADMIN_KEY) {
      const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
      const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
      const text = await response.text();
      return { status: response.status, body: text && JSON.parse(text) };
    },
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}
