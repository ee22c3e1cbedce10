import { expect } from 'vitest';
import { button, card, expectSound, fill, link, menu, onNetwork, pick, SCREENS, shows, submit } from '../operator.ts';

const fareOn = async ({ call }, departure, from, to) =>
  (await call('POST', '/quotes', { departure, from, to, preview: true })).price.amount / 100;

onNetwork.for(SCREENS)(
  '$name: fares are raised by 15% for a weekend on all lines, after a preview',
  async (screen, { page, visit, stage }) => {
    const fares = () =>
      Promise.all(['20300216', '20300218'].map((day) => fareOn(stage, `tatra-0800-${day}`, 'krakow', 'zakopane')));
    const [saturday, monday] = await fares();
    await visit('/', screen);
    await menu(page, 'Fare rules');
    await link(page, 'New rule').click();
    await fill(page, {
      Name: 'Winter <holiday>',
      'Change fares by': '+15%',
      'First day': '2030-02-16',
      'Last day': '2030-02-17',
    });
    await button(page, 'Preview').click();
    await shows(card(page, 'Preview'), /It applies to 14 departures on 4 lines.*Sat 16 Feb/s);
    expect((await stage.call('GET', '/rules')).items).toEqual([]);
    await expectSound(page, 'rule');
    await button(page, 'Save rule').click();
    await shows(
      page.getByRole('table', { name: 'Fare rules' }),
      /Winter <holiday>\s+Fares up 15%\s+All lines\s+Sat 16 Feb 2030 to Sun 17 Feb 2030/,
    );
    const [raised, same] = await fares();
    expect(Math.abs(raised - 1.15 * saturday)).toBeLessThanOrEqual(1);
    expect(same).toBe(monday);
    await expectSound(page, 'rules');

    await page.goto(`${stage.url}/console#/departures/tatra-0800-20300216`);
    await shows(card(page, /Why this fare/), /A fare rule changes it: Winter <holiday> \(fares up 15%\)/);
    await menu(page, 'Fare rules');
    await button(page, 'Delete Winter <holiday>').click();
    await submit(page, 'Delete');
    await shows(page.locator('main'), /No rules yet/);
  },
);

onNetwork.for(SCREENS)(
  '$name: a line is kept within 80% to 150% of its usual fares',
  async (screen, { page, visit, stage }) => {
    await visit('/new-rule', screen);
    await fill(page, { Name: 'Fair fares', Lowest: '80', Highest: '70' });
    await pick(page, 'Lines', 'pieniny', 'Pieniny Minibus');
    await button(page, 'Preview').click();
    await shows(page.getByRole('alert'), /below the lowest fare/);
    await fill(page, { Highest: '140' });
    await button(page, 'Preview').click();
    await shows(card(page, 'Preview'), /on 1 line/);
    // An edit after the preview calls for another.
    await fill(page, { Highest: '150' });
    await button(page, 'Preview').click();
    await button(page, 'Save rule').click();
    await shows(
      page.getByRole('table', { name: 'Fare rules' }),
      /80% to 150% of the usual fare\s+Pieniny Minibus \(Nowy Targ → Szczawnica\)\s+Always/,
    );
    const [{ id, ...rule }] = (await stage.call('GET', '/rules')).items;
    expect(rule).toEqual({ name: 'Fair fares', routes: ['pieniny'], minFare: 0.8, maxFare: 1.5 });

    await link(page, 'Fair fares').click();
    await button(page, 'Remove Pieniny Minibus (Nowy Targ → Szczawnica)').click();
    await button(page, 'Preview').click();
    await button(page, 'Save rule').click();
    await shows(page.getByRole('table', { name: 'Fare rules' }), /80% to 150% of the usual fare\s+All lines/);
    await stage.call('DELETE', `/rules/${id}`);
  },
);
