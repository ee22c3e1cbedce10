import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { compiledSources } from './test/support/compiled-sources.ts';

const mocking = readdirSync('test', { recursive: true })
  .map((file) => `test/${file}`)
  .filter((file) => file.endsWith('.test.ts') && readFileSync(file, 'utf8').includes('vi.mock('));

const common = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    globalSetup: ['test/support/scratch-setup.ts', 'test/support/thread-setup.ts'],
    // The default leaves a core free, which on two cores runs one file at a time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      // Loading the service takes two seconds, and starting it a twentieth of one. So files share what is loaded, and a
      // module that they import must not register hooks as it loads.
      {
        // `npx vitest` runs the sources themselves, so that it can watch them and name their lines.
        plugins: process.env.npm_lifecycle_event === 'test' ? [compiledSources] : [],
        test: {
          ...common,
          name: 'shared',
          isolate: false,
          include: ['test/**/*.test.ts'],
          exclude: ['test/browser/**', ...mocking],
        },
      },
      { test: { ...common, name: 'mocking', include: mocking } },
    ],
  },
});
