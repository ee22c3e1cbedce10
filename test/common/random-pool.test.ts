import { expect, test } from 'vitest';
import { pooledRandomBytes } from '../../lib/common/random-pool.ts';

test('draws have their size and never repeat, also across refills and past the size of the pool', () => {
  const sizes = Array.from({ length: 2_000 }, (_, n) => (n % 500 ? 12 + (n % 21) : 5_000));
  const draws = sizes.map((size) => pooledRandomBytes(size));
  expect(draws.map(({ length }) => length)).toEqual(sizes);
  expect(new Set(draws.map((bytes) => bytes.toString('hex', 0, 12))).size).toBe(sizes.length);
});
