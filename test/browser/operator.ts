// An operator in Chromium, in front of the built `fareline serve`.
import { rm } from 'node:fs/promises';
import { test as base, expect } from 'vitest';
import { KEYS, scratchFolder, startServe } from '../support/serve.ts';
import { launchChromium, openTab, signIn } from './chromium.ts';

export const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();

export const test = base.extend({
  browser: [
    async ({ task: _ }, use) => {
      const browser = await launchChromium();
      await use(browser);
      await browser.close();
    },
    { scope: 'file' },
  ],
  serve: [
    async ({ task: _ }, use) => {
      const folder = scratchFolder();
      const serve = await startServe(folder);
      await serve.welcomed();
      await use(serve);
      await serve.stop();
      await rm(folder, { recursive: true });
    },
    { scope: 'file' },
  ],
  page: async ({ browser, serve }, use) => {
    const { page, faults } = await openTab(browser, serve.url);
    await use(page);
    await page.close();
    expect(faults).toEqual([]);
  },
  /** Signs in at a place in the console, as someone who follows a link does. */
  visit: ({ page, serve }, use) =>
    use(async (place) => {
      await page.goto(`${serve.url}/console#${place}`);
      await signIn(page, KEYS.FARELINE_ADMIN_KEY);
      await page.getByRole('button', { name: 'Sign out' }).waitFor();
    }),
  /** Makes a solved route, and a departure with the same id. Gives a reader of that departure. */
  given: ({ serve }, use) =>
    use(async (id, route, settings = {}) => {
      expect((await serve.call('PUT', `/v1/routes/${id}`, route)).status).toBe(202);
      const status = async () => (await serve.call('GET', `/v1/routes/${id}`)).body.status;
      await expect.poll(status, { timeout: 50_000 }).toBe('ready');
      await serve.call('PUT', `/v1/departures/${id}`, { route: id, departsAt: inHours(50), ...settings });
      return async (part = '') => (await serve.call('GET', `/v1/departures/${id}${part}`)).body;
    }),
});

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });

/** Waits until the element's text matches. */
export const shows = (locator, text) => expect.poll(() => locator.innerText()).toMatch(text);

export const focused = (page) => page.locator(':focus');

/** Fills the open dialog's fields by their labels, and presses its button. */
export async function submit(page, name, fields = {}) {
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label).fill(value);
  await button(dialog, name).click();
}

export const closed = (page) => page.locator('dialog').waitFor({ state: 'detached' });
