import { expect } from 'vitest';
import { settled, signIn } from '../chromium.ts';
import { order } from '../network.ts';
import { button, card, expectSound, fill, menu, onNetwork, SCREENS, shows, submit } from '../operator.ts';

onNetwork.for(SCREENS)(
  "$name: a clerk's key is made and revoked, and the history shows who did what",
  async (screen, { page, visit, stage }) => {
    const name = `Kasia <${screen.name}>`;
    await visit('/', screen);
    await menu(page, 'Settings');
    await button(page, 'New key').click();
    await expectSound(page, 'new-key');
    await submit(page, 'Make key', { 'Whose it is': name });
    const key = await page.getByLabel('shown only this once').inputValue();
    await button(page, `Revoke ${name}`).waitFor();
    await expectSound(page, 'settings');
    const asClerk = (method, path) =>
      stage.service.request(method, `/v1${path}`, undefined, { Authorization: `Bearer ${key}` });
    expect((await asClerk('GET', '/me')).body).toEqual({ actor: name, role: 'clerk' });
    const { id, code } = await order(stage, 'tatra-0800-20300219', 'krakow', 'rabka');
    await asClerk('POST', `/orders/${id}/cancel`);
    for (const seats of [40, 41]) await stage.call('PATCH', '/departures/tatra-0800-20300219', { seats });

    await button(page, `Revoke ${name}`).click();
    await submit(page, 'Revoke');
    await page.getByLabel('shown only this once').waitFor({ state: 'detached' });
    expect((await asClerk('GET', '/me')).status).toBe(401);

    await menu(page, 'History');
    const rows = page.locator('tbody tr');
    await shows(rows.nth(0), new RegExp(`Key revoked\\s+admin.*${name}`, 's'));
    await shows(rows.nth(1), /Departure changed.*admin.*Seats: 40 → 41/s);
    await shows(rows.nth(3), new RegExp(`Tickets cancelled\\s+${code}\\s+${name}.*Refund: PLN`, 's'));
    await expectSound(page, 'history');
  },
);

onNetwork.for(SCREENS)('$name: passenger types and refund rules are set', async (screen, { page, visit, stage }) => {
  const before = await stage.call('GET', '/settings');
  await visit('/settings', screen);
  await button(page, 'Edit passenger types').click();
  await button(page, 'Add a type').click();
  await button(page, 'Remove type 1').click();
  await submit(page, 'Save', { 'Type 1': 'senior', Pays: '170' });
  await shows(page.getByRole('alert'), /from 0 to 100/);
  await expectSound(page, 'types');
  await submit(page, 'Save', { Pays: '70' });
  await shows(card(page, 'Passenger types'), /Adult: 100% of the fare\s+Senior: 70% of the fare$/);

  await button(page, 'Edit refund rules').click();
  await expectSound(page, 'refunds');
  await button(page, 'Remove step 2').click();
  await fill(page.getByRole('dialog'), { 'Hours before': '48', 'Refund (%)': '90' });
  await submit(page, 'Save');
  await shows(card(page, 'Refund rules'), /Until 48 hours before boarding: 90%\s+Later: nothing/);
  const { passengerTypes, refunds } = await stage.call('GET', '/settings');
  expect(passengerTypes).toEqual({ adult: { factor: 1 }, senior: { factor: 0.7 } });
  expect(refunds).toEqual([{ hoursBefore: 48, share: 0.9 }]);
  await stage.call('PUT', '/settings', before);
});

const ALWAYS = ['Skip to content', 'Sign out', 'Previous', 'Next', 'Find', 'Print'];

onNetwork.for([
  ['sales', 'Departures Sell Orders', ['New booking', 'Search', 'Exchange', 'Refund']],
  ['clerk', 'Departures Sell Orders', ['New booking', 'Cancel', 'Search', 'Exchange', 'Refund']],
  ['viewer', 'Departures Orders Lines Fare rules Export History Settings', ['Download']],
])(
  'the role %s is shown only what it may do, and is refused nothing',
  async ([role, items, actions], { page, visit, stage }) => {
    const { id } = await order(stage, 'tatra-0800-20300218', 'krakow', 'rabka');
    const refused = [];
    page.on('response', (response) => response.status() === 403 && refused.push(response.url()));
    await visit('/', { role });
    expect((await page.getByRole('navigation', { name: 'Main' }).innerText()).replace(/\s+/g, ' ')).toBe(items);

    const departure = '/departures/tatra-0800-20300207';
    const places = [
      '/departures',
      departure,
      `${departure}/passengers`,
      `${departure}/tell`,
      '/sell',
      `/orders/${id}`,
      '/routes',
      '/routes/tatra',
    ];
    const seen = new Set();
    for (const place of [
      ...places,
      '/routes/tatra/revisions',
      '/start',
      '/rules',
      '/new-rule',
      '/export',
      '/history',
      '/settings',
    ]) {
      await page.evaluate(async (hash) => {
        location.hash = hash;
        await new Promise((resolve) => setTimeout(resolve, 50));
      }, place);
      await settled(page);
      for (const name of await page.getByRole('button').allInnerTexts()) seen.add(name);
      if (place === departure) await expectSound(page, `departure-${role}`);
    }
    expect([...seen].filter((name) => !ALWAYS.includes(name))).toEqual(actions);
    expect(refused).toEqual([]);

    await button(page, 'Sign out').click();
    await signIn(page, await stage.keyOf('admin'));
    await button(page, 'New key').waitFor();
  },
);
