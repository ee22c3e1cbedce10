import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const source = new URL('../../lib/pricing/kernel.as.ts', import.meta.url);
const output = new URL('../../lib/pricing/kernel.generated.ts', import.meta.url);

async function compile(...more: string[]): Promise<string> {
  const options = ['-O3', '--runtime', 'stub', '--importMemory', '--enable', 'simd', '--outFile', 'kernel.wasm'];
  const asc = await import('assemblyscript/asc');
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([fileURLToPath(source), ...options, ...more], {
    writeFile: (_name, contents) => {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error || !binary) throw new Error(`The kernel did not compile:\n${stderr}`, { cause: error });
  return Buffer.from(binary).toString('base64');
}

/**
 * Compiles the kernel to WebAssembly, as text in a module, so that every bundle carries it with no file beside it.
 * A binary says whether threads share its memory, so there is one of each kind.
 */
export async function buildKernel(): Promise<void> {
  const own = await compile();
  const shared = await compile('--enable', 'threads', '--sharedMemory', '--maximumMemory', '65536');
  await writeFile(output, `export const KERNEL_BASE64 = { own: '${own}', shared: '${shared}' };\n`);
}

/** Bundles what the solver's threads run, also as text in a module. It holds the kernel, so that comes first. */
export async function buildThread(): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('thread.ts', source))],
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
    logLevel: 'error',
  });
  const text = `export const THREAD_SOURCE: string = ${JSON.stringify(outputFiles[0].text)};\n`;
  await writeFile(new URL('thread.generated.ts', source), text);
}
