import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const FUNCTION_NAMES = ['api', 'solver', 'scheduler'] as const;
export type FunctionName = (typeof FUNCTION_NAMES)[number];

/** The folder of a function's bundle, whose index.mjs exports `handler`. AWS and the local runner run the same one. */
export function bundleFolder(name: FunctionName): string {
  const folder = fileURLToPath(new URL(`../bundles/${name}`, import.meta.url));
  if (existsSync(folder)) return folder;
  throw new Error(`The ${name} function's bundle exists only in a build: run "npm run build", then the code in dist/.`);
}
