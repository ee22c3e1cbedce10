import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { order, zloty } from '../network.ts';
import { button, card, downloaded, expectSound, link, onNetwork, SCREENS, shows, submit } from '../operator.ts';

onNetwork.for(SCREENS)(
  '$name: a departure is cancelled, its passengers are moved, and a list says whom to tell',
  async (screen, { page, visit, stage }) => {
    const day = 19 + screen.turn;
    const [morning, evening] = ['1015', '1715'].map((time) => `pieniny-${time}-203002${day}`);
    const trip = ['nowy-targ', 'szczawnica'];
    await order(stage, morning, ...trip, { passengers: { adult: 2 }, name: '=Zofia', contact: 'zofia@example.org' });
    const late = await order(stage, morning, ...trip, {
      passengers: { adult: 3 },
      name: 'Jonas Berg',
      contact: '+48 600 000 001',
    });
    await stage.call('POST', `/departures/${evening}/bookings`, {
      key: 'school',
      from: trip[0],
      to: trip[1],
      seats: 15,
      price: zloty(10),
    });

    await visit(`/departures/${morning}`, screen);
    await shows(card(page, 'Bookings'), `Jonas Berg · ${late.code}`);
    await button(page, 'Cancel departure').click();
    await submit(page, 'Cancel departure');
    await shows(page.getByRole('alert'), /Choose what happens to the passengers/);
    await page.getByRole('radio', { name: new RegExp(`${day} Feb 2030, 17:15\\s*4 seats free`) }).check();
    await expectSound(page, 'cancel');
    await submit(page, 'Cancel departure');
    await shows(card(page, new RegExp(`Moved to \\w+ ${day} Feb 2030, 17:15`)), /=Zofia\s+zofia@example.org/);
    await shows(
      card(page, 'full refund'),
      new RegExp(`Jonas Berg\\s+\\+48 600 000 001\\s+${late.code}.*PLN ${late.total.amount / 100}`, 's'),
    );
    await shows(card(page, 'Moved to'), new RegExp(`Szczawnica\\s+(Now boards\\s+)?\\w+ ${day} Feb 2030, 17:15`));
    await expectSound(page, 'tell');
    expect((await stage.call('GET', `/departures/${evening}`)).loads).toEqual([17, 17]);

    await link(page, 'The departure').click();
    await shows(page.locator('.heading'), /Cancelled/);
    await link(page, 'Whom to tell').click();
    const { bytes } = await downloaded(page, button(page, 'Download CSV'));
    expect(parse(bytes, { bom: true, columns: true })).toMatchObject([
      {
        name: "'=Zofia",
        outcome: expect.stringMatching(/^Moved to/),
        seats: '2',
        refund: '',
        boards: expect.stringMatching(/17:15$/),
      },
      { name: 'Jonas Berg', outcome: 'Cancelled', seats: '3', refund: String(late.total.amount / 100) },
    ]);
  },
);
