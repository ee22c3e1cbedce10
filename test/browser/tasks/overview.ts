import { expect } from 'vitest';
import { card, expectSound, link, onNetwork, pick, SCREENS, shows } from '../operator.ts';

onNetwork.for(SCREENS)(
  '$name: all lines are seen day by day, with what needs attention first',
  async (screen, { page, visit, stage }) => {
    await visit('/', screen);
    const attention = card(page, 'Needs attention').locator('tbody');
    const { loads } = await stage.call('GET', '/departures/tatra-1500-20300208');
    await shows(attention, /Nearly full|Full/);
    await shows(
      attention,
      new RegExp(`Fri 8 Feb, 15:00\\s+Tatra Express\\s+Kraków → Zakopane\\s+${Math.max(...loads)} of 51[^:]*Far ahead`),
    );
    await shows(attention, /Thu 7 Feb, 11:30\s+Tatra Express\s+Zakopane → Kraków\s+0 of 51\s+▼ Far behind/);
    await shows(card(page, 'Wed 6 Feb 2030').locator('tbody'), /^08:00.*09:10.*10:15.*11:30.*13:10.*15:00.*17:15/s);
    await expectSound(page, 'overview');

    await link(page, 'Tomorrow').click();
    await shows(card(page, 'Thu 7 Feb 2030'), /7 departures/);
    await page.getByLabel('Date').fill('2030-02-19');
    await shows(card(page, 'Tue 19 Feb 2030').locator('tbody tr').first(), /0 of 51\s+Too new to judge/);

    await pick(page, 'Line', 'szczaw', 'Pieniny Minibus');
    await shows(card(page, 'From Tue 19 Feb 2030').locator('tbody'), /^(\s*\w+ \d+ Feb, \d\d:15\s+Pieniny[^:]*)+$/);
    await link(page, 'Today').click();
    await card(page, 'From Wed 6 Feb').getByRole('link', { name: 'Thu 7 Feb, 17:15' }).click();
    await shows(
      card(page, /Why this fare/),
      /Time left\s+It leaves in 35 hours\. Customers who ask now pay \d+% more.*Demand\s+The line's usual demand was expected\. Its own sales/s,
    );
    await expectSound(page, 'departure');
  },
);

onNetwork('the overview asks for what it shows, and not for the list of lines', async ({ page, visit }) => {
  const paths = new Set();
  page.on('request', (request) => paths.add(new URL(request.url()).pathname));
  await visit('/');
  await page.emulateMedia({ colorScheme: 'dark' });
  await expectSound(page, 'overview-dark');
  expect([...paths].sort()).toEqual(['/live/console', '/live/v1/me', '/live/v1/overview', '/live/v1/stops']);
});
