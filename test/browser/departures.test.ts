import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { smallRoute } from '../support/service.ts';
import { DESKTOP, PHONE } from './chromium.ts';
import { button, card, closed, expectSound, focused, inHours, shows, submit, test } from './operator.ts';

test("a day's departures are listed page by page", async ({ page, visit, given, stage }) => {
  await given('busy', smallRoute(), { departsAt: '2030-03-01T05:00:00+01:00' });
  for (let i = 10; i <= 60; i++) {
    await stage.call('PUT', `/departures/busy-${i}`, {
      route: 'busy',
      departsAt: `2030-03-01T${i < 60 ? `08:${i}` : '23:59'}:00+01:00`,
    });
  }
  await visit('/departures?day=2030-03-01');
  const day = card(page, 'Fri 1 Mar 2030');
  await shows(day, /52 departures.*05:00.*08:58/s);
  await button(day, 'Next').click();
  await shows(day.locator('tbody'), /^08:59[^:]*23:59[^:]*$/);
  await shows(focused(page), 'Next');
  await page.getByLabel('Date').fill('2099-01-01');
  await shows(page.locator('main'), /No departures on this day/);
});

test('a limit that stops a trip from selling is shown as a warning, until it is mended', async ({
  page,
  visit,
  given,
}) => {
  await given('warned', smallRoute());
  await visit('/departures/warned');
  await button(page, 'Fare limits').click();
  await submit(page, 'Save', { 'Lowest fare': '500' });
  const warning = page.locator('main > .notice');
  await shows(warning, /will not sell/);
  await page.reload();
  await shows(warning, /will not sell/);
  await button(page, 'Fare limits').click();
  await submit(page, 'Save', { 'Lowest fare': '' });
  await warning.waitFor({ state: 'detached' });
});

test('a fixed fare between two price steps is refused at its field', async ({ page, visit, given }) => {
  await given('steps', smallRoute({ pricing: { priceStep: 0.5 } }));
  await visit('/departures/steps');
  await button(page, 'Fare limits').click();
  await submit(page, 'Save', { 'Lowest fare': '9.99', 'Highest fare': '9.99' });
  await shows(page.getByRole('dialog'), /Lowest fare.*Prices are multiples of 0.5.*Highest fare/s);
});

test('a long reference or a narrow screen splits no ordinary word', async ({ page, visit, given, stage }) => {
  await given('words', smallRoute({ stops: smallRoute().stops.map((stop) => ({ ...stop, name: 'Zakopane' })) }));
  const price = { amount: 999, currency: 'EUR', scale: 2 };
  const booking = { key: 'k', from: 'A', to: 'B', seats: 1, price, reference: 'w'.repeat(200) };
  await stage.call('POST', '/departures/words/bookings', booking);
  const linesOfLastWord = (element) => {
    const text = document.createTreeWalker(element, NodeFilter.SHOW_TEXT).nextNode();
    const range = document.createRange();
    range.setStart(text, text.data.lastIndexOf(' ') + 1);
    range.setEnd(text, text.length);
    return range.getClientRects().length;
  };
  await visit('/departures/words');
  expect(await page.locator('td[data-label=Trip]').evaluate(linesOfLastWord)).toBe(1);
  await page.setViewportSize(PHONE);
  await page.goto(`${stage.url}/console#/routes`);
  expect(await page.locator('td.actions a').first().evaluate(linesOfLastWord)).toBe(1);
});

test("a departure is created in the route's time zone, and only once", async ({ page, visit, given, stage }) => {
  await given('tokyo', smallRoute({ timeZone: 'Asia/Tokyo' }));
  await visit('/routes/tokyo');
  const create = async () => {
    await button(page, 'Extra departure').click();
    await submit(page, 'Create departure', { 'Leaves at': '2099-07-01T06:15', Seats: '2' });
  };
  await create();
  await shows(page.locator('h1'), 'Wed 1 Jul 2099, 06:15');
  const body = await stage.call('GET', '/departures/tokyo-20990701-0615');
  expect(body).toMatchObject({ departsAt: '2099-07-01T06:15:00+09:00', seats: 2 });
  await page.goBack();
  await create();
  await shows(page.getByRole('alert'), /exists already/);
});

test('the demand factor, fare limits and closing all change what customers are offered', async ({
  page,
  visit,
  given,
}) => {
  const read = await given('controls', smallRoute(), { overrides: [{ from: 'B', to: 'C', minPrice: 11 }] });
  const { departsAt } = await read();
  const why = card(page, /Why this fare/);
  await visit('/departures/controls');
  await page.getByRole('radio', { name: 'A → C' }).check();
  await shows(why, /A → C.*Customers still to ask\s+5\s/s);
  expect(await why.getByRole('img').count()).toBe(3);

  await button(page, 'Expected demand').click();
  await submit(page, 'Save', { 'Times the usual demand': '40' });
  await shows(page.getByRole('alert'), /Enter a number from/);
  expect(await focused(page).getAttribute('name')).toBe('demandFactor');
  await submit(page, 'Save', { 'Times the usual demand': '1,6' });
  await shows(why, /Customers still to ask\s+8\s/);

  await button(page, 'Fare limits').click();
  await submit(page, 'Save', { 'Lowest fare': '38', 'Highest fare': '30' });
  await shows(page.getByRole('alert'), /above the highest/);
  await submit(page, 'Save', { 'Highest fare': '' });
  await shows(why, /Fare\s+€38.00.*departure's lowest fare holds it up/s);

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

test('a train with 190 trips can be filtered, and stepped through with the arrow keys', async ({
  page,
  visit,
  given,
}) => {
  const train = JSON.parse(readFileSync('examples/routes/train.json', 'utf8'));
  await given('train', { ...train, occupancy: { kind: 'windows', width: 1 } });
  await visit('/departures/train');
  const fares = card(page, 'Fares now');
  await expect.poll(() => fares.getByRole('radio').count()).toBe(190);
  expect(await card(page, 'Seats sold on each leg').getByRole('listitem').count()).toBe(19);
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
  'on a %s, very long names leave pages and dialogs labelled, with contrast, and fitting',
  async ([id, size, colorScheme], { page, visit, given, stage }) => {
    const name = 'Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch';
    await given(id, smallRoute({ name, stops: smallRoute().stops.map((stop) => ({ ...stop, name })) }));
    const price = { amount: 999, currency: 'EUR', scale: 2 };
    await stage.call('POST', `/departures/${id}/bookings`, {
      key: 'k',
      from: 'A',
      to: 'B',
      seats: 1,
      price,
      reference: name,
    });
    await page.setViewportSize(size);
    await page.emulateMedia({ colorScheme });
    await page.goto(`${stage.url}/console`);
    await expectSound(page, 'sign-in');
    await visit('/', { size });
    for (const [i, [place, last, ...dialogs]] of [
      [`/departures?route=${id}`, '1 of 3'],
      [`/departures/${id}`, 'Seats left', 'New booking', 'Fare limits', `Cancel ${name}`, 'Cancel departure'],
      [`/departures/${id}/passengers`, 'Off:'],
      [`/routes/${id}`, 'Nothing runs by timetable', 'Add a stop', 'Extra departure'],
      [`/routes/${id}/revisions`, 'In use', 'New revision'],
    ].entries()) {
      await page.goto(`${stage.url}/console#${place}`);
      await page.getByText(last, { exact: true }).waitFor({ state: 'attached' });
      await expectSound(page, `long-${i}`);
      for (const [j, dialog] of dialogs.entries()) {
        await button(page, dialog).click();
        await expectSound(page, `long-${i}-${j}`);
        await page.keyboard.press('Escape');
        await closed(page);
      }
    }
  },
);

test('a line whose fares could not be updated needs attention once, however often it leaves', async ({
  page,
  visit,
  given,
  stage,
}) => {
  await given('failed', smallRoute());
  await stage.call('PUT', '/departures/failed-later', { route: 'failed', departsAt: inHours(60) });
  await stage.service.services.solving.records.update('failed', ({ latest }) => ({
    latest: { ...latest, revision: latest.revision + 1 },
    error: 'it ran out of time',
  }));
  await visit('/departures?route=failed');
  await shows(card(page, 'Needs attention'), /1 departure in the next 7 days.*Fares not updated/s);
  await card(page, 'Needs attention').getByRole('link').click();
  await shows(page.locator('main'), /fares could not be updated. It ran out of time/);
});
