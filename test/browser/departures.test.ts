import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { smallRoute } from '../support/service.ts';
import { accessibilityFaults, DESKTOP, PHONE } from './chromium.ts';
import { button, closed, focused, inHours, shows, submit, test } from './operator.ts';

const card = (page, name) => page.getByRole('region', { name });

test('departures are listed page by page, with load, revenue and flags', async ({ page, visit, given, serve }) => {
  await given('busy', smallRoute({ vehicle: { seats: 20 }, demand: [{ hoursBefore: 100, perHour: 1 }] }));
  for (let i = 0; i < 21; i++)
    await serve.call('PUT', `/v1/departures/busy-${i}`, { route: 'busy', departsAt: inHours(95 + i) });
  const price = { amount: 1999, currency: 'EUR', scale: 2 };
  await serve.call('POST', '/v1/departures/busy-0/bookings', { key: 'group', from: 'A', to: 'C', seats: 15, price });
  await visit('/departures');
  await page.getByLabel('Route').selectOption('busy');
  const rows = page.locator('tbody tr');
  await shows(rows.nth(0), /busy\s+On sale\s+0%.*Usual range\s+€0.00/s);
  await shows(rows.nth(1), /busy-0\s+On sale\s+75%.*Far ahead\s+€299.85/s);
  await button(page, 'Next').click();
  await shows(rows.last(), /busy-20.*Usual range/s);
  expect(await rows.count()).toBe(2);
  await shows(focused(page), 'Next');
  await page.getByLabel('From date').fill('2099-01-01');
  await shows(page.locator('main'), /No departures from that day on/);
});

test('a fixed fare between two price steps is refused at its field', async ({ page, visit, given }) => {
  await given('steps', smallRoute({ pricing: { priceStep: 0.5 } }));
  await visit('/departures/steps');
  await button(page, 'Fare limits').click();
  await submit(page, 'Save', { 'Lowest fare': '9.99', 'Highest fare': '9.99' });
  await shows(page.getByRole('dialog'), /Lowest fare.*Prices are multiples of 0.5.*Highest fare/s);
});

test('a long reference or a narrow screen splits no ordinary word', async ({ page, visit, given, serve }) => {
  await given('words', smallRoute({ stops: smallRoute().stops.map((stop) => ({ ...stop, name: 'Zakopane' })) }));
  const price = { amount: 999, currency: 'EUR', scale: 2 };
  const booking = { key: 'k', from: 'A', to: 'B', seats: 1, price, reference: 'w'.repeat(200) };
  await serve.call('POST', '/v1/departures/words/bookings', booking);
  const linesOfLastWord = (element) => {
    const text = document.createTreeWalker(element, NodeFilter.SHOW_TEXT).nextNode();
    const range = document.createRange();
    range.setStart(text, text.data.lastIndexOf(' ') + 1);
    range.setEnd(text, text.length);
    return range.getClientRects().length;
  };
  await visit('/departures/words');
  expect(await page.locator('td[data-label=Journey]').evaluate(linesOfLastWord)).toBe(1);
  await page.setViewportSize(PHONE);
  await page.goto(`${serve.url}/console#/routes`);
  expect(await page.locator('td.actions a').first().evaluate(linesOfLastWord)).toBe(1);
});

test("a departure is created in the route's time zone, and only once", async ({ page, visit, given, serve }) => {
  await given('tokyo', smallRoute({ timeZone: 'Asia/Tokyo' }));
  await visit('/departures?route=tokyo');
  const create = async () => {
    await button(page, 'New departure').click();
    await submit(page, 'Create departure', { 'Departs at': '2099-07-01T06:15', Seats: '2' });
  };
  await create();
  await shows(page.locator('h1'), 'Wed 1 Jul 2099, 06:15');
  const { body } = await serve.call('GET', '/v1/departures/tokyo-20990701-0615');
  expect(body).toMatchObject({ departsAt: '2099-07-01T06:15:00+09:00', seats: 2 });
  await page.goBack();
  await create();
  await shows(page.getByRole('alert'), /exists already/);
});

test('the demand factor, fare limits and closing all change what clients are offered', async ({
  page,
  visit,
  given,
}) => {
  const read = await given('controls', smallRoute(), { overrides: [{ from: 'B', to: 'C', minPrice: 11 }] });
  const { departsAt } = await read();
  const why = card(page, /Why this fare/);
  await visit('/departures/controls');
  await page.getByRole('radio', { name: 'A → C' }).check();
  await shows(why, /A → C.*Clients still expected\s+5\s/s);
  expect(await why.getByRole('img').count()).toBe(3);

  await button(page, 'Settings').click();
  await submit(page, 'Save', { 'Demand factor': '11' });
  await shows(page.getByRole('alert'), /from 0.05 to 10/);
  expect(await focused(page).getAttribute('name')).toBe('demandFactor');
  await submit(page, 'Save', { 'Demand factor': '1,6' });
  await shows(why, /Clients still expected\s+8\s/);

  await button(page, 'Fare limits').click();
  await submit(page, 'Save', { 'Lowest fare': '38', 'Highest fare': '30' });
  await shows(page.getByRole('alert'), /above the highest/);
  await submit(page, 'Save', { 'Highest fare': '' });
  await shows(why, /Fare\s+€38.00.*departure's lowest fare of €38.00 binds/s);

  await button(page, 'Close sales').click();
  await submit(page, 'Close sales');
  await shows(card(page, 'Fares now'), /(Closed.*){3}/s);
  expect(await read()).toMatchObject({
    departsAt,
    demandFactor: 1.6,
    closed: true,
    overrides: [
      { from: 'B', to: 'C', minPrice: 11 },
      { from: 'A', to: 'C', minPrice: 38 },
    ],
  });
  await button(page, 'Reopen sales').click();
  await submit(page, 'Reopen sales');
  await shows(card(page, 'Fares now'), /€38.00/);
});

test('a train with 190 relations can be filtered, and stepped through with the arrow keys', async ({
  page,
  visit,
  given,
}) => {
  const train = JSON.parse(readFileSync('examples/routes/train.json', 'utf8'));
  await given('train', { ...train, occupancy: { kind: 'windows', width: 1 } });
  await visit('/departures/train');
  const fares = card(page, 'Fares now');
  await expect.poll(() => fares.getByRole('radio').count()).toBe(190);
  expect(await card(page, 'Load by leg').getByRole('listitem').count()).toBe(19);
  await fares.getByLabel('From', { exact: true }).selectOption('Q');
  await expect.poll(() => fares.getByRole('radio').count()).toBe(3);
  await fares.getByLabel('To', { exact: true }).focus();
  for (const key of ['Tab', 'ArrowDown']) await page.keyboard.press(key);
  await shows(card(page, /Why this fare/), /Q → S.*Seats left\s+400/s);
  await page.keyboard.press('Tab');
  await shows(focused(page), 'Fare limits');
});

test('markup in names and references stays text', async ({ page, visit, given }) => {
  const markup = '<img src=x onerror=alert(1)>';
  const stops = smallRoute().stops.map((stop) => ({ ...stop, name: markup }));
  await given('markup', smallRoute({ name: markup, stops }));
  await visit('/departures/markup');
  await button(page, 'New booking').click();
  await page.getByText('in all').waitFor();
  await submit(page, 'Book', { Reference: `<b>${markup}` });
  await shows(card(page, 'Bookings'), `<b>${markup}`);
  await page.getByRole('link', { name: markup }).click();
  await shows(page.locator('h1'), markup);
  expect(await page.locator('img, b').count()).toBe(0);
});

test('a failed request is shown, and can be tried again', async ({ page, visit, given }) => {
  await given('flaky', smallRoute());
  await page.route('**/fares', (route) => route.abort(), { times: 1 });
  await visit('/departures/flaky');
  await shows(card(page, 'Fares now'), /did not answer/);
  await button(page, 'Try again').click();
  await shows(card(page, 'Fares now'), /A → B/);
  await page.evaluate(() => location.assign('#/departures/nowhere'));
  await shows(page.getByRole('alert'), 'There is no departure "nowhere".');
});

test.for([
  ['desktop', DESKTOP, 'dark'],
  ['phone', PHONE, 'light'],
])(
  'on a %s, every page and dialog is labelled, has contrast and fits',
  async ([id, size, colorScheme], { page, visit, given, serve }) => {
    const name = 'Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch';
    await given(id, smallRoute({ name, stops: smallRoute().stops.map((stop) => ({ ...stop, name })) }));
    const price = { amount: 999, currency: 'EUR', scale: 2 };
    await serve.call('POST', `/v1/departures/${id}/bookings`, {
      key: 'k',
      from: 'A',
      to: 'B',
      seats: 1,
      price,
      reference: name,
    });
    await page.setViewportSize(size);
    await page.emulateMedia({ colorScheme });
    await page.goto(`${serve.url}/console`);
    expect(await accessibilityFaults(page)).toEqual([]);
    await visit('/');
    for (const [place, last, ...dialogs] of [
      [`/departures?route=${id}`, 'Expected', 'New departure'],
      [`/departures/${id}`, 'Seats left', 'Settings', 'Close sales', 'New booking', 'Fare limits', `Cancel ${name}`],
      ['/routes', 'krakow-zakopane', 'Upload route'],
      [`/routes/${id}`, 'In use', 'Recompute'],
    ]) {
      await page.goto(`${serve.url}/console#${place}`);
      await page.getByText(last, { exact: true }).waitFor({ state: 'attached' });
      expect(await accessibilityFaults(page), place).toEqual([]);
      for (const dialog of dialogs) {
        await button(page, dialog).click();
        expect(await accessibilityFaults(page), dialog).toEqual([]);
        await page.keyboard.press('Escape');
        await closed(page);
      }
    }
  },
);
