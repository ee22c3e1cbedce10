import { build, type Metafile, type Plugin } from 'esbuild';
import { ROOT } from './sources.ts';

// CommonJS packages inside an ESM bundle still call `require` for Node's own modules.
const REQUIRE_SHIM =
  "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);";

// Zod's `z` holds its messages in some fifty languages, a fifth of a bundle, and only English is ever used.
export const ENGLISH_ONLY: Plugin = {
  name: 'english-only',
  setup: ({ onLoad }) =>
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    })),
};

/**
 * Bundles functions/NAME.ts into `outdir`, as index.mjs with the AWS SDK inside. What a function imports dynamically
 * goes into files of its own, which a cold start doesn't read.
 */
export async function bundleFunction(name: string, outdir: string): Promise<Metafile> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: { index: `functions/${name}.ts` },
    outdir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    plugins: [ENGLISH_ONLY],
    banner: { js: REQUIRE_SHIM },
    // Names and line breaks stay, so that a stack trace in the logs can be read without a source map.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    logLevel: 'error',
  });
  return metafile;
}
