// Usage: main.ts generate | build | build-if-stale

import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT, sourceFingerprint } from './sources.ts';

const DIST = join(ROOT, 'dist');
const FINGERPRINT = '.fingerprint';

/** Writes the *.generated.ts sources. */
async function generate(): Promise<void> {}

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
  const built = await readFile(join(DIST, FINGERPRINT), 'utf8').catch(() => undefined);
  if (built !== sourceFingerprint()) await build();
}

const task = { generate, build, 'build-if-stale': buildIfStale }[process.argv[2]];
if (!task) throw new Error('Name a task: generate, build or build-if-stale.');
await task();
