import { KERNEL_BASE64 } from './kernel.generated.ts';

/** See kernel.as.ts. */
export interface Compiled {
  rateBlock(...args: number[]): void;
  combine(...args: number[]): number;
  round(...args: number[]): void;
  difference(...args: number[]): void;
  writeVarints(...args: number[]): number;
}

/** Whether threads share the memory. */
type Kind = keyof typeof KERNEL_BASE64;

const PAGE_BYTES = 65_536;

const modules: Partial<Record<Kind, WebAssembly.Module>> = {};

/** The compiled loops, with a new memory of at least so many bytes. */
export function instantiate(
  bytes: number,
  kind: Kind,
): { compiled: WebAssembly.Module; memory: WebAssembly.Memory; exports: Compiled } {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: kind === 'shared' });
  modules[kind] ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64[kind], 'base64'));
  const compiled = modules[kind];
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return { compiled, memory, exports: exports as unknown as Compiled };
}
