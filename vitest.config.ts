import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves a core free, which on two cores runs one file at a time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
});
