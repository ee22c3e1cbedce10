import { expect } from 'vitest';
import { KEYS, smallRoute } from '../support/service.ts';
import { PHONE, signIn } from './chromium.ts';
import {
  button,
  card,
  closed,
  expectSound,
  focused,
  fromScratch,
  menu,
  pick,
  shows,
  submit,
  test,
} from './operator.ts';

const file = (name, buffer) => ({ name, mimeType: 'application/json', buffer });

test('only a known key signs in, and a session lasts until it is ended', async ({ page, stage }) => {
  await page.goto(`${stage.url}/console/`);
  for (const [key, message] of [
    ['', /Enter your key/],
    ['wrong', /not accepted/],
    ['klucz-ż', /not accepted/],
  ]) {
    await signIn(page, key);
    await shows(page.getByRole('alert'), message);
  }
  await signIn(page, ` ${KEYS.admin} `);
  await shows(page.locator('main'), /No departures on this day/);
  await page.reload();
  await button(page, 'Sign out').click();
  await page.reload();
  await shows(page.locator('h1'), 'Sign in');
});

test('a key that is revoked leads back to signing in', async ({ page, stage }) => {
  const { id, key } = await stage.call('POST', '/keys', { name: 'Leaver', role: 'clerk' });
  await page.goto(`${stage.url}/console#/orders`);
  await signIn(page, key);
  await shows(page.locator('header'), /Leaver · Clerk/);
  await stage.call('DELETE', `/keys/${id}`);
  await menu(page, 'Sell');
  await shows(page.getByRole('alert'), /no longer accepted/);
});

test.for([
  ['utf-8-bom', (text) => Buffer.from(`\ufeff${text}`)],
  ['utf-16le', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['utf-16be', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a route file in %s is uploaded and solved', async ([id, encode], { page, visit, stage }) => {
  const route = smallRoute({ name: 'Łódź – 東京' });
  await visit('/start');
  await button(page, 'Upload route file').click();
  await page
    .getByRole('dialog')
    .getByLabel('Route file')
    .setInputFiles(file(`${id}.json`, encode(JSON.stringify(route, null, 1).replaceAll('\n', '\r\n'))));
  await expect.poll(() => page.getByLabel('Route id').inputValue()).toBe(id);
  await submit(page, 'Upload');
  await shows(page.locator('.heading'), /Łódź – 東京\s+Ready/);
  expect((await stage.call('GET', `/routes/${id}`)).route).toEqual(route);
});

test("a route's errors are shown at their lines, where they can be mended", async ({ page, visit, given }) => {
  await given('taken', smallRoute());
  const good = JSON.stringify(smallRoute(), null, 2);
  const editor = page.getByLabel('Route JSON');
  const errors = page.getByRole('list', { name: 'Errors in the route' });
  await visit('/start');
  await button(page, 'Upload route file').click();

  await page
    .getByRole('dialog')
    .getByLabel('Route file')
    .setInputFiles(file('latin.json', Buffer.from('{"name": "Kraków"}', 'latin1')));
  await shows(page.getByRole('alert'), /latin.json: is neither UTF-8 nor UTF-16/);
  await submit(page, 'Upload', { 'Route id': 'mended', 'Route JSON': good.replace('"EUR",', '"EUR"') });
  await shows(errors, /Line 3\s+is not valid JSON: comma expected/);
  await submit(page, 'Upload', { 'Route JSON': good.replace('"seats": 3', '"seats": 0') });
  await shows(errors, /Line 19\s+vehicle.seats: is 0/);
  expect(await editor.evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd))).toBe('"seats": 0');

  await submit(page, 'Upload', { 'Route id': 'taken', 'Route JSON': good });
  await shows(page.getByRole('alert'), /has this id already/);
  await submit(page, 'Upload', { 'Route id': 'no spaces' });
  await shows(page.getByRole('alert'), /must be 1 to 64/);
  await submit(page, 'Upload', { 'Route id': 'mended' });
  await shows(page.locator('.heading'), /mended\s+Ready/);
});

test('a new revision is listed, and an earlier one can be restored', async ({ page, visit, given }) => {
  await given('revised', smallRoute({ name: 'First' }));
  await visit('/routes/revised/revisions');
  await button(page, 'New revision').click();
  await submit(page, 'Upload', { 'Route JSON': JSON.stringify(smallRoute({ name: 'Second' })) });
  await shows(page.locator('h1'), 'Second');
  await button(page, 'Restore revision 1').click();
  await submit(page, 'Restore');
  await shows(page.locator('h1'), 'First');
  await shows(page.getByRole('table'), /Revision 3\s+In use\s+Operator, from revision 1/);
  await shows(focused(page), 'Revisions');
});

test("an upload does not overwrite a colleague's newer revision", async ({ page, visit, given, stage }) => {
  await given('shared', smallRoute());
  await visit('/routes/shared/revisions');
  await button(page, 'New revision').click();
  await stage.call('PUT', '/routes/shared', smallRoute({ name: 'Theirs' }));
  await submit(page, 'Upload');
  await shows(page.getByRole('alert'), /Someone else has changed this/);
  await page.keyboard.press('Escape');
  await closed(page);
  await shows(page.locator('h1'), 'Theirs');
});

fromScratch.for(['/console', '/console/'])(
  'at %s under a stage, a route file is taken to its first fares',
  async (path, { page, stage }) => {
    stage.runsJobs = false;
    const main = page.locator('main');
    await page.goto(`${stage.url}${path}#/start`);
    await signIn(page, KEYS.admin);
    await button(page, 'Upload route file').click();
    await submit(page, 'Upload', { 'Route id': 'first', 'Route JSON': JSON.stringify(smallRoute()) });
    await shows(main, /Working out fares.*Nothing is sold until they are ready/s);
    await button(page, 'Extra departure').click();
    await submit(page, 'Create departure', { 'Leaves at': '2030-02-08T08:00' });
    await shows(main, /route "first" is being solved/);
    stage.runsJobs = true;
    await shows(main, /Why this fare: A → B.*A seat is still worth/s);
  },
);

fromScratch(
  'among hundreds of lines with long names, one is found by a few letters',
  async ({ page, visit, stage }) => {
    stage.runsJobs = false;
    const name = (i) =>
      `Regional Express ${i} by way of the Old Market, the University Hospital and ${i === 187 ? 'Łódź' : 'the Lakes'}`;
    await Promise.all(
      Array.from({ length: 210 }, (_, i) => stage.call('PUT', `/routes/r${i}`, smallRoute({ name: name(i) }))),
    );
    await visit('/routes', { size: PHONE });
    await shows(page.locator('main'), /210 lines/);
    expect(await page.locator('tbody tr').count()).toBe(25);
    await page.getByLabel('Find a line').fill('express lodz');
    await shows(page.locator('tbody'), new RegExp(`^${name(187)}\\s+A → C · 3 stops · r187`));

    await menu(page, 'Departures');
    await page.getByRole('combobox', { name: 'Line' }).click();
    await shows(page.locator('.options'), /Regional Express 2 by.*Regional Express 10 by.*Type more/s);
    await expectSound(page, 'many-lines');
    await pick(page, 'Line', 'lodz', name(187));
    await shows(card(page, 'From Wed 6 Feb'), /No departures from that day on/);
    expect(page.url()).toContain('route=r187');
  },
);

test("a long line's usual fares are narrowed by stop", async ({ page, visit, given }) => {
  const ids = [...'ABCDEFG'];
  const [relation] = smallRoute().relations;
  const relations = ids.flatMap((from, i) => ids.slice(i + 1).map((to) => ({ ...relation, from, to })));
  await given('long', smallRoute({ stops: ids.map((id, i) => ({ id, minutesAfterStart: 10 * i })), relations }));
  await visit('/routes/long', { size: PHONE });
  const fares = card(page, 'Usual fares');
  await fares.getByLabel('From', { exact: true }).selectOption('E');
  await expect.poll(() => fares.locator('tbody td:first-child').allInnerTexts()).toEqual(['E → F', 'E → G']);
  await expectSound(page, 'usual-fares');
  await fares.getByLabel('To', { exact: true }).selectOption('B');
  await shows(fares, 'No trip between these stops');
});
