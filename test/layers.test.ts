import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';

/** As docs/architecture.md lists them. A folder may import only from those after it. */
const LAYERS = [
  'cli',
  'api',
  'console',
  'aws',
  'office',
  'learning',
  'gtfs',
  'simulation',
  'charts',
  'timetables',
  'sales',
  'network',
  'catalogue',
  'pricing',
  'route',
  'text',
  'common',
];

function importsOf(layer: string) {
  const files = readdirSync(join('lib', layer), { recursive: true }).filter((file) =>
    /(?<!generated)\.tsx?$/.test(file),
  );
  return files.flatMap((name) => {
    const file = join('lib', layer, name);
    const paths = readFileSync(file, 'utf8').matchAll(/(?:from |import\()'([^']+)'/g);
    return [...paths].map(([, path]) => ({
      file,
      target: path.startsWith('.') ? relative('lib', join(dirname(file), path)) : path,
      local: path.startsWith('.'),
    }));
  });
}

test('every folder of lib is a layer, and imports are seen', () => {
  expect(readdirSync('lib').sort()).toEqual([...LAYERS, 'index.ts'].sort());
  expect(importsOf('cli').map(({ target }) => target)).toContain('pricing/solve.ts');
});

test.each(LAYERS)('lib/%s imports only from the layers below it', (layer) => {
  const allowed = [...LAYERS.slice(LAYERS.indexOf(layer)), ...(layer === 'cli' ? ['..'] : [])];
  const imports = importsOf(layer);
  expect(imports.filter(({ target, local }) => local && !allowed.includes(target.split('/')[0]))).toEqual([]);
});

test.each(['office', 'sales', 'catalogue', 'pricing', 'route', 'common'])(
  'lib/%s touches neither AWS nor files',
  (layer) => {
    expect(importsOf(layer).filter(({ target }) => /^(@aws|node:(fs|http|net))/.test(target))).toEqual([]);
  },
);
