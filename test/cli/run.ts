import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { builtPackage } from '../support/built.ts';

/** Runs the built `fareline` in a process of its own. */
export async function runCli(args: string[], { env = {}, cwd = process.cwd() } = {}) {
  const main = join(await builtPackage(), 'lib/cli/main.js');
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 28 };
    execFile(process.execPath, [main, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? 1) : 0, stdout, stderr }),
    );
  });
}
