import { expect } from 'vitest';
import { card, expectSound, link, menu, onNetwork, SCREENS, shows } from '../operator.ts';

onNetwork.for(SCREENS)(
  '$name: a viewer sees how a line is doing, what it has learned and its estimated gain',
  async (screen, { page, visit, stage }) => {
    const lastWeek = 'after=2030-01-27T23:00:00Z&before=2030-02-03T23:00:00Z';
    const { items } = await stage.call('GET', `/departures?route=tatra&${lastWeek}`);
    const revenue = items.reduce((sum, departure) => sum + departure.revenue.amount, 0) / 100;
    const fullest = Math.round(items.reduce((sum, { loads }) => sum + Math.max(...loads), 0) / items.length);

    await visit('/', { ...screen, role: 'viewer' });
    await menu(page, 'Lines');
    await page.getByLabel('Find a line').waitFor();
    await expectSound(page, 'lines');
    await link(page, 'Tatra Express').first().click();
    await link(page, 'How it is doing').click();
    const week = card(page, 'By week').first().getByRole('row').filter({ hasText: 'Mon 28 Jan' });
    await shows(week, new RegExp(`14 departures\\s+${fullest} of 51.*PLN ${revenue.toLocaleString('en')}.00`, 's'));
    expect(await card(page, 'By weekday').locator('tbody tr').count()).toBe(7);
    await shows(card(page, 'What learning has changed'), /Customers who ask about a departure\s+40\s+Was 36/);
    await shows(card(page, 'an estimate'), /Estimated gain\s+[+-]\d.*This is an estimate, not money counted/s);
    await expectSound(page, 'results');

    await link(page, 'Revisions').click();
    await shows(card(page, 'Revisions'), /Revision 2\s+In use\s+Learning/);
    await expectSound(page, 'revisions');
  },
);
