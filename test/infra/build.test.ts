import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { builtPackage } from '../support/built.ts';

test('the shipped JSON Schema accepts the example route, and not a misspelt field', async () => {
  const built = await builtPackage();
  const read = (file) => JSON.parse(readFileSync(join(built, file), 'utf8'));
  const schema = z.fromJSONSchema(read('route.schema.json'));
  const route = { $schema: './route.schema.json', ...read('examples/krakow-zakopane.json') };
  expect(schema.safeParse(route).error).toBeUndefined();
  expect(schema.safeParse({ ...route, vehicle: { seats: 8, costs: {} } }).success).toBe(false);
});
