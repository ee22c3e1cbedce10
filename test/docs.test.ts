import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { solve } from '../lib/index.ts';

const pages = [
  'README.md',
  ...['docs', 'examples'].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).flatMap((name) =>
      /^(?!.*node_modules).*\.md$/.test(name) ? join(folder, name) : [],
    ),
  ),
];
const read = (page: string) => readFileSync(page, 'utf8');

function anchorsOf(page: string) {
  const headings = [...read(page).matchAll(/^#+ (.*)$/gm)];
  return headings.map(([, text]) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(pages)('every link of %s leads somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the route format's example is a route that sells", async () => {
  const pricer = await solve(JSON.parse(/```json\n(.*?)```/s.exec(read('docs/operator/route-format.md'))[1]));
  // With no client to come, x · (1.3 − x · 0.4 / 15) is highest at 24.375, and the nearest step is 24.50.
  expect(pricer.offer({ from: 'graz', to: 'wien', hoursBefore: 0 }).price).toBe(24.5);
});
