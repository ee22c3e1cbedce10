import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { order } from '../network.ts';
import {
  button,
  card,
  closed,
  downloaded,
  expectSound,
  fill,
  menu,
  onNetwork,
  SCREENS,
  shows,
  submit,
  toast,
} from '../operator.ts';

const LINES = [
  { id: 'pieniny', time: '17:15', from: 'nowy-targ', to: 'szczawnica' },
  { id: 'salt', time: '13:10', from: 'airport', to: 'wieliczka' },
];

const startOf = async ({ call }, id) => Date.parse((await call('GET', `/departures/${id}`)).departsAt);

onNetwork.for(SCREENS)(
  '$name: one departure gets a bigger coach, and another time',
  async (screen, { page, visit, stage }) => {
    const id = `tatra-0800-203002${13 + screen.turn}`;
    await order(stage, id, 'krakow', 'zakopane', { name: 'Marta Król', contact: 'marta@example.org' });
    await visit(`/departures/${id}`, screen);
    await button(page, 'Change vehicle').click();
    await submit(page, 'Save', { Seats: '103' });
    await shows(page.getByRole('alert'), /at most 102/);
    await expectSound(page, 'vehicle');
    await submit(page, 'Save', { Seats: '63' });
    await shows(page.locator('.tiles'), /Seats sold\s+\d+ of 63/);

    await button(page, 'Retime').click();
    await shows(
      page.getByRole('dialog'),
      /passengers? booked.*Marta Król · marta@example.org · 1 seat · Kraków → Zakopane/s,
    );
    await expectSound(page, 'retime');
    await submit(page, 'Retime', { 'Leaves at': `2030-02-${13 + screen.turn}T08:20` });
    await shows(page.locator('h1'), /08:20/);
    expect(await startOf(stage, id)).toBe(Date.parse(`2030-02-${13 + screen.turn}T08:20+01:00`));
  },
);

onNetwork.for(SCREENS)(
  '$name: a trip is retimed from a date on, with a warning of who is booked',
  async (screen, { page, visit, stage }) => {
    const { id, time, from, to } = LINES[screen.turn];
    const departure = (day) => `${id}-${time.replace(':', '')}-203002${day}`;
    await order(stage, departure(11), from, to, { name: 'Ingrid Berg', contact: 'ingrid@example.org' });
    await visit(`/routes/${id}`, screen);
    await button(page, `Retime the ${time}`).waitFor();
    await expectSound(page, 'line');
    await button(page, `Retime the ${time}`).click();
    await fill(page, { 'From this day on': '2030-02-11', 'New time': '18.05' });
    await page.getByRole('dialog').getByText('Mon 11 Feb 2030').click();
    await shows(page.getByRole('dialog'), /Passengers are booked on \d+ departures?.*Ingrid Berg/s);
    await expectSound(page, 'retime-run');
    const { bytes } = await downloaded(page, button(page, 'Download whom to tell'));
    expect(parse(bytes, { bom: true, columns: true })).toContainEqual(
      expect.objectContaining({ contact: 'ingrid@example.org', leaves_at: 'Mon 11 Feb 2030, 18:05' }),
    );

    // One screen brings the booked departures along at once. The other leaves them, and settles one from the overview.
    if (screen.turn === 1) await page.getByLabel('Retime the booked departures too').uncheck();
    await submit(page, 'Retime');
    await shows(card(page, /^Timetable/), /18:05 from Mon 11 Feb 2030/);
    if (screen.turn === 1) {
      await shows(card(page, 'differ from the timetable'), `Mon 11 Feb 2030, ${time}`);
      await expectSound(page, 'conflicts');
      await menu(page, 'Departures');
      const gravest = card(page, 'Needs attention').locator('tbody tr').first();
      await shows(gravest, /Mon 11 Feb, 13:10.*Differs from timetable/s);
      await gravest.getByRole('link').click();
      await shows(page.locator('main'), /differs from its timetable/);
      await button(page, 'Settle').click();
      await page.getByLabel('Follow the timetable: Mon 11 Feb 2030, 18:05').check();
      await expectSound(page, 'settle');
      await submit(page, 'Settle');
      await shows(page.locator('h1'), /18:05/);
    }
    await stage.settle();
    const starts = await Promise.all([10, 11, 18].map((day) => startOf(stage, departure(day))));
    expect(starts).toEqual([`10T${time}`, '11T18:05', '18T18:05'].map((local) => Date.parse(`2030-02-${local}+01:00`)));
  },
);

onNetwork.for(SCREENS)(
  '$name: a stop is added to a line that is on sale, and its tickets stay valid',
  async (screen, { page, visit, stage }) => {
    const { id, time, from, to } = LINES[screen.turn];
    const departure = `${id}-${time.replace(':', '')}-20300218`;
    const sold = await order(stage, departure, from, to);
    const stop = ['Łopuszna', 'Zabierzów'][screen.turn];
    await visit(`/routes/${id}`, screen);
    await button(page, 'Add a stop').click();
    await submit(page, 'Add stop', { 'Name of the stop': stop, 'Minutes from the stop before': '50' });
    await shows(page.getByRole('alert'), /That is after it reaches/);
    await fill(page, { 'Minutes from the stop before': '12', 'Later stops are delayed': '5' });
    // The line's fares are minutes to the power of 0.8.
    expect(Number(await page.getByLabel(/^From /).inputValue())).toBeCloseTo(12 ** 0.8, 0);
    await expectSound(page, 'add-stop');
    await submit(page, 'Add stop');
    await closed(page);
    await shows(toast(page), `${stop} is on sale`);
    await shows(card(page, 'Stops'), new RegExp(`${stop}\\s+\\+12 min`));

    const [ticket] = (await stage.call('GET', `/orders/${sold.id}`)).tickets;
    expect(ticket).toMatchObject({
      status: 'confirmed',
      departure,
      price: sold.tickets[0].price,
      boardsAt: sold.tickets[0].boardsAt,
    });
    expect(Date.parse(ticket.arrivesAt) - Date.parse(sold.tickets[0].arrivesAt)).toBe(5 * 60_000);
    expect(await stage.call('POST', '/quotes', { departure, from: stop, to, preview: true })).toMatchObject({
      available: true,
    });
  },
);
