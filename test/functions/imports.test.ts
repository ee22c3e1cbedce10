import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { bundleApi, MOST_COLD_BYTES } from '../infra/cold-start.ts';
import { scratchFolder } from '../support/serve.ts';

async function modulesOf(name) {
  const entryPoints = [`functions/${name}.ts`];
  const options = { bundle: true, write: false, metafile: true, platform: 'node', format: 'esm', packages: 'external' };
  const { inputs } = (await build({ entryPoints, ...options })).metafile;
  return Object.values(inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
}

const HEAVY =
  /pricing\/(solve|kernel|recursion)|lib\/(gtfs|learning\/fit)\/|preact|csv-parse|chardet|iconv|yauzl|temporal/;

test.each(['api', 'scheduler'])(
  "the %s loads no solver, no importer and none of the console's libraries",
  async (name) => {
    expect((await modulesOf(name)).filter((path) => HEAVY.test(path))).toEqual([]);
  },
);

test("a quote's cold start stays within its size, and leaves out the console's page and the charts too", async () => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { coldSources, coldBytes } = await bundleApi(folder);
  expect(coldBytes).toBeLessThanOrEqual(MOST_COLD_BYTES);
  expect(coldSources).toContain('lib/pricing/table-pricer.ts');
  expect(coldSources.filter((source) => HEAVY.test(source) || /^lib\/(console|charts)\//.test(source))).toEqual([]);
});

test('the solver loads the kernel, and no HTTP framework', async () => {
  const modules = await modulesOf('solver');
  expect(modules).toContain('lib/pricing/kernel.ts');
  expect(modules.filter((path) => path.includes('hono'))).toEqual([]);
});
