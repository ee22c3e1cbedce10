import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';

export const DESKTOP = { width: 1280, height: 900 };
export const PHONE = { width: 360, height: 740 };

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

function executablePath() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? onPath.find(existsSync);
  if (!found) throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM_PATH.');
  return found;
}

export function launchChromium() {
  const quiet = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
  return chromium.launch({ executablePath: executablePath(), args: ['--disable-gpu', '--no-first-run', ...quiet] });
}

/**
 * A tab in a time zone that no test's route has. `faults` collects what must never happen: an uncaught error, a breach
 * of the content security policy, or a request that leaves `root`.
 */
export async function openTab(browser, root, options = {}) {
  const page = await browser.newPage({ viewport: DESKTOP, timezoneId: 'America/Los_Angeles', ...options });
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /Content Security Policy|Trusted/i.test(message.text()) && faults.push(message.text()),
  );
  page.on(
    'request',
    (request) =>
      request.url().startsWith(`${root}/`) ||
      request.url().startsWith('blob:') ||
      faults.push(`request to ${request.url()}`),
  );
  return { page, faults };
}

/** Playwright's own clock would replace the page's timers too. */
export const shiftClock = (page, offsetMs) =>
  page.addInitScript((offset) => {
    const Real = Date;
    window.Date = class extends Real {
      constructor(...parts) {
        super(...(parts.length > 0 ? parts : [Real.now() + offset]));
      }
      static now = () => Real.now() + offset;
    };
  }, offsetMs);

export async function signIn(page, key) {
  await page.getByLabel('Key', { exact: true }).fill(key);
  await page.keyboard.press('Enter');
}

export const settled = (page) =>
  page.waitForFunction(() => document.querySelector('h1') && !document.querySelector('.loading'));

/** What axe finds against WCAG 2.2 AA and its own best practices, and whether anything scrolls sideways. */
export async function accessibilityFaults(page) {
  await settled(page);
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { violations } = await window.axe.run({
      resultTypes: ['violations'],
      rules: { 'target-size': { enabled: true } },
    });
    const wide = [document.documentElement, ...document.querySelectorAll('dialog, .fare-list')].filter(
      (box) => box.scrollWidth > box.clientWidth,
    );
    return [
      ...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      ...wide.map((box) => `${box.tagName} scrolls sideways`),
    ];
  });
}
