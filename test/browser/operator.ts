// An operator in Chromium, in front of the service.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test as base, expect } from 'vitest';
import { accessibilityFaults, DESKTOP, launchChromium, openTab, PHONE, shiftClock, signIn } from './chromium.ts';
import { seedNetwork } from './network.ts';
import { NOW, openStage } from './stage.ts';

export const inHours = (hours) => new Date(NOW + hours * 3_600_000).toISOString();

/** A task is done once on each. Its `turn` lets it work on other days and lines than the other screen. */
export const SCREENS = [
  { name: 'desktop', turn: 0, size: DESKTOP },
  { name: 'phone', turn: 1, size: PHONE },
];

const staged = (prepare, scope) => [
  async ({ task: _ }, use) => {
    const stage = await openStage();
    await prepare(stage);
    await use(stage);
    await stage.close();
  },
  { scope },
];

const fixtures = {
  browser: [
    async ({ task: _ }, use) => {
      const browser = await launchChromium();
      await use(browser);
      await browser.close();
    },
    { scope: 'file' },
  ],
  page: async ({ browser, stage }, use) => {
    const { page, faults } = await openTab(browser, stage.url);
    await shiftClock(page, stage.service.clock.now - Date.now());
    await use(page);
    await page.close();
    expect(faults).toEqual([]);
  },
  /** Signs in at a place in the console, as someone who follows a link does. */
  visit: ({ page, stage }, use) =>
    use(async (place, { size = DESKTOP, role = 'admin' } = {}) => {
      await page.setViewportSize(size);
      await page.goto(`${stage.url}/console#${place}`);
      await signIn(page, await stage.keyOf(role));
      await button(page, 'Sign out').waitFor();
    }),
  /** Makes a solved route, and a departure with the same id. Gives a reader of that departure. */
  given: ({ stage }, use) =>
    use(async (id, route, settings = {}) => {
      await stage.call('PUT', `/routes/${id}`, route);
      await stage.settle();
      await stage.call('PUT', `/departures/${id}`, { route: id, departsAt: inHours(50), ...settings });
      return (part = '') => stage.call('GET', `/departures/${id}${part}`);
    }),
};

/** The tests of a file share a service that starts empty. */
export const test = base.extend({ ...fixtures, stage: staged(() => {}, 'file') });

/** Each test has an empty service of its own. */
export const fromScratch = base.extend({ ...fixtures, stage: staged(() => {}, 'test') });

/** The tests of a file share the synthetic network. */
export const onNetwork = base.extend({ ...fixtures, stage: staged(seedNetwork, 'file') });

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });

export const link = (scope, name) => scope.getByRole('link', { name, exact: true });

export const card = (page, name) => page.getByRole('region', { name });

export const menu = (page, name) => link(page.getByRole('navigation', { name: 'Main' }), name).click();

/** Waits until the element's text matches. */
export const shows = (locator, text) =>
  expect.poll(async () => (await locator.innerText()).replaceAll('\u00a0', ' ')).toMatch(text);

export const toast = (page) => page.locator('.toast');

export const focused = (page) => page.locator(':focus');

export async function fill(scope, fields) {
  for (const [label, value] of Object.entries(fields))
    await scope.getByLabel(label).and(scope.locator('input, textarea')).fill(value);
}

/** Fills the open dialog's fields by their labels, and presses its button. */
export async function submit(page, name, fields = {}) {
  const dialog = page.getByRole('dialog');
  await fill(dialog, fields);
  await button(dialog, name).click();
}

/** Types into a picker, and takes the first option that has this text. */
export async function pick(scope, label, typed, option) {
  await scope.getByRole('combobox', { name: label, exact: true }).fill(typed);
  await scope.getByRole('option', { name: option }).first().click();
}

export const closed = (page) => page.locator('dialog').waitFor({ state: 'detached' });

export async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

/** What is on the screen is accessible, and fits it. With SCREENSHOTS set to a folder, a picture of it goes there. */
export async function expectSound(page, name) {
  const faults = await accessibilityFaults(page);
  if (process.env.SCREENSHOTS) {
    const path = join(process.env.SCREENSHOTS, `${name}-${page.viewportSize().width}.png`);
    await page.screenshot({ path, fullPage: (await page.locator('dialog').count()) === 0 });
  }
  expect.soft(faults, name).toEqual([]);
}
