import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { builtPackage } from '../support/built.ts';
import { scratchFolder } from '../support/serve.ts';
import { bundleApi } from './cold-start.ts';

test("a quote's cold start loads neither the solver, nor the importers, nor the console", async () => {
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { coldSources } = await bundleApi(folder);
  expect(coldSources).toContain('lib/pricing/table-pricer.ts');
  const heavy =
    /^lib\/(pricing\/(solve\.ts|kernel)|data\/(gtfs|fit)\/|console\/|charts\/)|\/(preact|csv-parse|yauzl|chardet|iconv-lite|temporal-polyfill)\//;
  expect(coldSources.filter((source) => heavy.test(source))).toEqual([]);
});

test('the shipped JSON Schema accepts the example route, and not a misspelt field', async () => {
  const built = await builtPackage();
  const read = (file) => JSON.parse(readFileSync(join(built, file), 'utf8'));
  const schema = z.fromJSONSchema(read('route.schema.json'));
  const route = { $schema: './route.schema.json', ...read('examples/krakow-zakopane.json') };
  expect(schema.safeParse(route).error).toBeUndefined();
  expect(schema.safeParse({ ...route, vehicle: { seats: 8, costs: {} } }).success).toBe(false);
});
