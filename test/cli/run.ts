import { spawnBuilt } from '../support/serve.ts';

/** Runs the built `fareline` to its end, with this process's environment. */
export async function runCli(args: string[], { env = {}, cwd = process.cwd() } = {}) {
  return (await spawnBuilt(args, { ...process.env, ...env }, { cwd })).ended;
}
