import { build } from 'esbuild';
import { expect, test } from 'vitest';

async function modulesOf(name) {
  const entryPoints = [`functions/${name}.ts`];
  const options = { bundle: true, write: false, metafile: true, platform: 'node', format: 'esm', packages: 'external' };
  const { inputs } = (await build({ entryPoints, ...options })).metafile;
  return Object.values(inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
}

const HEAVY = /pricing\/(solve|kernel|recursion)|data\/(gtfs|fit)\/|preact|csv-parse|chardet|iconv|yauzl|temporal/;

test.each(['api', 'scheduler'])(
  "the %s loads no solver, no importer and none of the console's libraries",
  async (name) => {
    expect((await modulesOf(name)).filter((path) => HEAVY.test(path))).toEqual([]);
  },
);

test('the solver loads the kernel, and no HTTP framework', async () => {
  const modules = await modulesOf('solver');
  expect(modules).toContain('lib/pricing/kernel.ts');
  expect(modules.filter((path) => path.includes('hono'))).toEqual([]);
});
