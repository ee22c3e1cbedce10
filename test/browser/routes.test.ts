import { expect } from 'vitest';
import { KEYS } from '../support/serve.ts';
import { smallRoute } from '../support/service.ts';
import { signIn } from './chromium.ts';
import { button, closed, focused, shows, submit, test } from './operator.ts';

const file = (name, buffer) => ({ name, mimeType: 'application/json', buffer });

test('only the admin key signs in, and a session lasts until it is ended', async ({ page, serve }) => {
  await page.goto(`${serve.url}/console/`);
  for (const [key, message] of [
    ['', /Enter the admin key/],
    [KEYS.FARELINE_SALES_KEY, /This is the sales key/],
    ['wrong', /not accepted/],
    ['klucz-ż', /not accepted/],
  ]) {
    await signIn(page, key);
    await shows(page.getByRole('alert'), message);
  }
  await signIn(page, ` ${KEYS.FARELINE_ADMIN_KEY} `);
  await shows(page.getByRole('table'), /krakow-zakopane/);
  await page.reload();
  await button(page, 'Sign out').click();
  await page.reload();
  await shows(page.locator('h1'), 'Sign in');
});

test('a key that stops working leads back to signing in', async ({ page, visit }) => {
  await visit('/departures');
  await page.getByRole('table').waitFor();
  await page.evaluate(() => sessionStorage.setItem('fareline.adminKey', 'rotated-away'));
  await page.getByRole('link', { name: 'Routes' }).click();
  await shows(page.getByRole('alert'), /no longer accepted/);
});

test.for([
  ['utf-8-bom', (text) => Buffer.from(`\ufeff${text}`)],
  ['utf-16le', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['utf-16be', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a route file in %s is uploaded and solved', async ([id, encode], { page, visit, serve }) => {
  const route = smallRoute({ name: 'Łódź – 東京' });
  await visit('/routes');
  await button(page, 'Upload route').click();
  await page
    .getByLabel('Route file')
    .setInputFiles(file(`${id}.json`, encode(JSON.stringify(route, null, 1).replaceAll('\n', '\r\n'))));
  await expect.poll(() => page.getByLabel('Route id').inputValue()).toBe(id);
  await submit(page, 'Upload');
  await shows(page.locator('.heading'), /Łódź – 東京\s+Ready/);
  expect((await serve.call('GET', `/v1/routes/${id}`)).body.route).toEqual(route);
});

test("a route's errors are shown at their lines, where they can be mended", async ({ page, visit }) => {
  const good = JSON.stringify(smallRoute(), null, 2);
  const editor = page.getByLabel('Route JSON');
  const errors = page.getByRole('list', { name: 'Errors in the route' });
  await visit('/routes');
  await button(page, 'Upload route').click();

  await page.getByLabel('Route file').setInputFiles(file('latin.json', Buffer.from('{"name": "Kraków"}', 'latin1')));
  await shows(page.getByRole('alert'), /latin.json: is neither UTF-8 nor UTF-16/);
  await submit(page, 'Upload', { 'Route id': 'mended', 'Route JSON': good.replace('"EUR",', '"EUR"') });
  await shows(errors, /Line 3\s+is not valid JSON: comma expected/);
  await submit(page, 'Upload', { 'Route JSON': good.replace('"seats": 3', '"seats": 0') });
  await shows(errors, /Line 19\s+vehicle.seats: is 0/);
  expect(await editor.evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd))).toBe('"seats": 0');

  await submit(page, 'Upload', { 'Route id': 'krakow-zakopane', 'Route JSON': good });
  await shows(page.getByRole('alert'), /has this id already/);
  await submit(page, 'Upload', { 'Route id': 'no spaces' });
  await shows(page.getByRole('alert'), /must be 1 to 64/);
  await submit(page, 'Upload', { 'Route id': 'mended' });
  await shows(page.locator('.heading'), /mended\s+Ready/);
});

test('a new revision is listed, and an earlier one can be restored', async ({ page, visit, given }) => {
  await given('revised', smallRoute({ name: 'First' }));
  await visit('/routes/revised');
  await button(page, 'New revision').click();
  await submit(page, 'Upload', { 'Route JSON': JSON.stringify(smallRoute({ name: 'Second' })) });
  await shows(page.locator('h1'), 'Second');
  await button(page, 'Restore revision 1').click();
  await submit(page, 'Restore');
  await shows(page.locator('h1'), 'First');
  await shows(page.getByRole('table'), /Revision 3\s+In use\s+Operator, from revision 1/);
  await shows(focused(page), 'Revisions');
});

test("an upload does not overwrite a colleague's newer revision", async ({ page, visit, given, serve }) => {
  await given('shared', smallRoute());
  await visit('/routes/shared');
  await button(page, 'New revision').click();
  await serve.call('PUT', '/v1/routes/shared', smallRoute({ name: 'Theirs' }));
  await submit(page, 'Upload');
  await shows(page.getByRole('alert'), /Someone else has changed this/);
  await page.keyboard.press('Escape');
  await closed(page);
  await shows(page.locator('h1'), 'Theirs');
});
