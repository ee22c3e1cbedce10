import { execFile } from 'node:child_process';
import { chmod, cp, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { z } from 'zod';
import { routeSchema } from '../../lib/route/schema.ts';
import { FUNCTION_NAMES } from '../bundles.ts';
import { bundleFunction } from './functions.ts';
import { ROOT } from './sources.ts';

const writeJson = (path: string, value: unknown): Promise<void> =>
  writeFile(path, `${JSON.stringify(value, null, 2)}\n`);

async function compile(outDir: string): Promise<void> {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  try {
    await promisify(execFile)(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--outDir', outDir], { cwd: ROOT });
  } catch (cause) {
    throw new Error(`tsc failed:\n${(cause as { stdout?: string }).stdout}`, { cause });
  }
}

/** Builds all that is shipped into `folder`. It mirrors the repository, so that relative paths hold in both. */
export async function buildPackage(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  const { version } = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8'));
  // Every step ends before a failure is reported, so that none writes into a folder that has been cleared away.
  const steps = await Promise.allSettled([
    compile(folder),
    ...FUNCTION_NAMES.map((name) => bundleFunction(name, join(folder, 'bundles', name))),
    cp(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true }),
    writeJson(join(folder, 'package.json'), { type: 'module', version }),
    writeJson(join(folder, 'route.schema.json'), {
      // Draft 7 is the newest that every editor understands.
      ...z.toJSONSchema(routeSchema, { target: 'draft-7', io: 'input' }),
      title: 'Fareline route',
    }),
  ]);
  for (const step of steps) if (step.status === 'rejected') throw step.reason;
  await chmod(join(folder, 'lib/cli/main.js'), 0o755);
}
