import { bundleFunction } from '../../infra/build/functions.ts';

/** What the first release loaded. */
export const MOST_COLD_BYTES = 1_520_000;

/** Bundles the API function. Gives its size, and the size and the sources of the part that a cold start loads. */
export async function bundleApi(folder: string) {
  const { outputs } = await bundleFunction('api', folder);
  const loaded = new Set(Object.keys(outputs).filter((file) => file.endsWith('/index.mjs')));
  for (const file of loaded) {
    for (const { path, kind, external } of outputs[file].imports)
      if (kind === 'import-statement' && !external) loaded.add(path);
  }
  const bytesOf = (files: Iterable<string>) => [...files].reduce((sum, file) => sum + outputs[file].bytes, 0);
  return {
    bytes: bytesOf(Object.keys(outputs)),
    coldBytes: bytesOf(loaded),
    coldSources: [...loaded].flatMap((file) => Object.keys(outputs[file].inputs)),
  };
}
