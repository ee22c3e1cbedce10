import { rm } from 'node:fs/promises';
import { expect, onTestFinished } from 'vitest';
import { KEYS, scratchFolder, startServe } from '../support/serve.ts';
import { openTab, signIn } from './chromium.ts';
import { card, link, shows, test } from './operator.ts';

test('the built `fareline serve` opens on its example, and has the reader of feeds', async ({ browser }) => {
  const folder = scratchFolder();
  const serve = await startServe(folder);
  onTestFinished(() => serve.stop().then(() => rm(folder, { recursive: true })));
  await serve.welcomed();
  const { page, faults } = await openTab(browser, serve.url);
  await page.goto(`${serve.url}/`);
  await signIn(page, KEYS.FARELINE_ADMIN_KEY);
  await link(page, 'Tomorrow').click();
  await page.locator('.card').last().getByRole('link', { name: 'Zakopane' }).first().click();
  await shows(card(page, /Why this fare/), /A seat is still worth/);
  expect(await page.evaluate("import('/console/feed-reader.js').then(Object.keys)")).toContain('readZip');
  expect(faults).toEqual([]);
});
