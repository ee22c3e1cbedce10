// Usage: main.ts generate | build | build-if-stale

import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buildConsole } from './console.ts';
import { buildKernel, buildThread } from './kernel.ts';
import { CACHE, ROOT, sourceFingerprint } from './sources.ts';

const DIST = join(ROOT, 'dist');
const FINGERPRINT = '.fingerprint';

const KERNEL_FILES = [
  'infra/build/kernel.ts',
  'lib/pricing/kernel.as.ts',
  'lib/pricing/kernel.generated.ts',
  'node_modules/assemblyscript/package.json',
];

const readStamp = (file: string): Promise<string> => readFile(file, 'utf8').catch(() => '');

/** The kernel's compiler takes many seconds to load. */
async function buildKernelIfStale(): Promise<void> {
  const stamp = join(CACHE, 'kernel');
  if ((await readStamp(stamp)) === sourceFingerprint(KERNEL_FILES)) return;
  await buildKernel();
  await mkdir(CACHE, { recursive: true });
  await writeFile(stamp, sourceFingerprint(KERNEL_FILES));
}

/** Writes the *.generated.ts sources. */
async function generate(): Promise<void> {
  await Promise.all([buildKernelIfStale().then(buildThread), buildConsole()]);
}

/** Builds aside and then swaps, so that a failed build leaves the last good dist/. */
async function build(): Promise<void> {
  console.error('Building…');
  await generate();
  const fingerprint = sourceFingerprint();
  const staging = await mkdtemp(join(ROOT, '.build-'));
  try {
    const { buildPackage } = await import('./package.ts');
    await buildPackage(join(staging, 'new'));
    await writeFile(join(staging, 'new', FINGERPRINT), fingerprint);
    if (existsSync(DIST)) await rename(DIST, join(staging, 'old'));
    await rename(join(staging, 'new'), DIST);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

async function buildIfStale(): Promise<void> {
  if ((await readStamp(join(DIST, FINGERPRINT))) !== sourceFingerprint()) await build();
}

const task = { generate, build, 'build-if-stale': buildIfStale }[process.argv[2]];
if (!task) throw new Error('Name a task: generate, build or build-if-stale.');
await task();
