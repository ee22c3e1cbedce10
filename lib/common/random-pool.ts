import { randomBytes } from 'node:crypto';

const POOL_BYTES = 4_096;

let pool = Buffer.alloc(0);

/** As `randomBytes`, whose every call costs far more than its bytes do. No byte is given twice. */
export function pooledRandomBytes(size: number): Buffer {
  if (pool.length < size) pool = randomBytes(Math.max(size, POOL_BYTES));
  const taken = pool.subarray(0, size);
  pool = pool.subarray(size);
  return taken;
}
