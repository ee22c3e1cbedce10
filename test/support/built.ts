import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { CACHE, sourceFingerprint } from '../../infra/build/sources.ts';

const BUILDS = join(CACHE, 'builds');
const KEEP_MS = 3_600_000;

async function dropOldBuilds() {
  for (const name of await readdir(BUILDS)) {
    const made = await stat(join(BUILDS, name)).catch(() => undefined);
    if (made && Date.now() - made.mtimeMs > KEEP_MS) await rm(join(BUILDS, name), { recursive: true, force: true });
  }
}

async function build() {
  const folder = join(BUILDS, sourceFingerprint());
  if (existsSync(folder)) return folder;
  await mkdir(BUILDS, { recursive: true });
  await dropOldBuilds();
  const staging = await mkdtemp(`${folder}-`);
  const { buildPackage } = await import('../../infra/build/package.ts');
  await buildPackage(staging);
  // This fails if a test beside this one has finished the same build first.
  await rename(staging, folder).catch(() => rm(staging, { recursive: true }));
  return folder;
}

let built: Promise<string> | undefined;

/** A folder like dist/, built from the sources as they are now. Unlike dist/, it never changes under a test. */
export function builtPackage() {
  built ??= build();
  return built;
}
