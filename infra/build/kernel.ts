import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

const source = new URL('../../lib/pricing/kernel.as.ts', import.meta.url);
const output = new URL('../../lib/pricing/kernel.generated.ts', import.meta.url);

/** Compiles the kernel to WebAssembly, as text in a module, so that every bundle carries it with no file beside it. */
export async function buildKernel(): Promise<void> {
  const options = ['-O3', '--runtime', 'stub', '--importMemory', '--enable', 'simd', '--outFile', 'kernel.wasm'];
  const asc = await import('assemblyscript/asc');
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([fileURLToPath(source), ...options], {
    writeFile: (_name, contents) => {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error || !binary) throw new Error(`The kernel did not compile:\n${stderr}`, { cause: error });
  await writeFile(output, `export const KERNEL_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`);
}
