import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';
import { button, card, expectSound, fill, fromScratch, link, menu, SCREENS, shows, submit } from './operator.ts';

/** A synthetic feed without fares: one line, once a day each way. */
const FEED = {
  'agency.txt': 'agency_name,agency_timezone\nLakes,Europe/Warsaw\n',
  'routes.txt': 'route_id,route_short_name\nL,Lakes\n',
  'stops.txt': 'stop_id,stop_name,stop_lat,stop_lon\nA,Ełk,53.8,22.4\nB,Orzysz,53.8,21.9\nC,Mikołajki,53.8,21.6\n',
  'calendar.txt':
    'service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nS,1,1,1,1,1,1,1,20300101,20301231\n',
  'trips.txt': 'route_id,service_id,trip_id\nL,S,out\nL,S,back\n',
  'stop_times.txt': [
    'trip_id,arrival_time,departure_time,stop_id,stop_sequence',
    ...['out,09:00:00,09:00:00,A,1', 'out,09:40:00,09:40:00,B,2', 'out,10:10:00,10:10:00,C,3'],
    ...['back,16:00:00,16:00:00,C,1', 'back,16:30:00,16:30:00,B,2', 'back,17:10:00,17:10:00,A,3'],
  ].join('\n'),
};

function zipOf(files) {
  const entries = Object.entries(files).map(([name, text]) => [name, strToU8(text)]);
  return {
    name: 'feed.zip',
    mimeType: 'application/zip',
    buffer: Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 })),
  };
}

const FARES = {
  name: 'fares.csv',
  mimeType: 'text/csv',
  buffer: Buffer.from('\ufefffrom;to;fare\r\nEłk;Orzysz;12,50\r\nOrzysz;Mikołajki;10\r\nEłk;Mikołajki;20\r\n'),
};

fromScratch.for(SCREENS)(
  '$name: a feed and a fare table are previewed, and then put on sale',
  async (screen, { page, visit, stage }) => {
    const scripts = [];
    page.on('request', (request) => request.resourceType() === 'script' && scripts.push(request.url()));
    await visit('/', screen);
    await link(page, 'Put lines on sale.').click();
    await page.getByLabel('GTFS feed', { exact: true }).setInputFiles(zipOf(FEED));
    await fill(page, { 'Seats in a vehicle': '8', 'Days on sale ahead': '3' });
    expect(scripts).toEqual([]);
    await button(page, 'See what would go on sale').click();
    await shows(page.getByRole('alert'), /feed.zip: has no fares; give a fare table with "Fare table"/);
    expect(scripts).toEqual([`${stage.url}/console/feed-reader.js`]);

    await page.getByLabel('Fare table').setInputFiles(FARES);
    await fill(page, { Currency: 'pln' });
    await button(page, 'See what would go on sale').click();
    await shows(page.locator('.outcome'), /Lines\s+2\s+2 new.*New departures\s+8.*Ełk.*PLN 10.00 – PLN 20.00/s);
    expect((await stage.call('GET', '/routes')).items).toEqual([]);
    await expectSound(page, 'start');

    await button(page, 'Put on sale').click();
    await link(page, 'See the departures').click();
    await shows(card(page, 'Wed 6 Feb 2030').locator('tbody'), /^09:00.*0 of 8.*16:00/s);
    const period = { after: '2030-02-07T00:00:00Z', before: '2030-02-08T00:00:00Z' };
    expect((await stage.call('POST', '/journeys', { from: 'C', to: 'A', ...period })).items).toMatchObject([
      { available: true },
    ]);
  },
);

fromScratch('a feed that is too large for the browser is sent to fareline sync', async ({ page, visit }) => {
  await visit('/start');
  await fill(page, { 'Seats in a vehicle': '8' });
  await page
    .getByLabel('GTFS feed', { exact: true })
    .setInputFiles(zipOf({ ...FEED, 'stop_times.txt': '\n'.repeat(21 * 2 ** 20) }));
  await button(page, 'See what would go on sale').click();
  await shows(page.getByRole('alert'), /too large for the browser.*fareline sync feed.zip/);
  await page.getByLabel('GTFS feed', { exact: true }).setInputFiles({ ...FARES, name: 'other.zip' });
  await button(page, 'See what would go on sale').click();
  await shows(page.getByRole('alert'), /other.zip: .*zip/);
});

fromScratch.for(SCREENS)(
  "$name: a line's stops, fares and times are typed in, and it goes on sale both ways",
  async (screen, { page, visit, stage }) => {
    await visit('/', screen);
    await menu(page, 'Lines');
    await link(page, 'Put lines on sale').click();
    await link(page, 'Type in a line').click();
    await button(page, 'Add a stop').click();
    for (const [i, name] of ['Ełk', 'Orzysz', 'Mikołajki'].entries())
      await page.getByLabel(`Stop ${i + 1}`, { exact: true }).fill(name);
    await fill(page, {
      'Minutes from stop 1': '40',
      'Minutes from stop 2': '30',
      'Seats in the vehicle': '8',
      Currency: 'PLN',
      'Ełk → Mikołajki': '20',
    });
    await page.getByLabel('Time zone').selectOption('Europe/Warsaw');
    await button(page, 'Suggest the empty ones').click();
    await fill(page, {
      'Leaves the first stop at': '9:00, 25:61',
      'on the way back': '16:00',
      'Days on sale ahead': '3',
    });
    await page.getByLabel('Sat', { exact: true }).uncheck();
    await button(page, 'Put on sale').click();
    await shows(page.getByRole('alert'), /Enter a time such as 08:30/);
    await expectSound(page, 'line-form');
    await fill(page, { 'Leaves the first stop at': '9:00, 12:30' });
    await button(page, 'Put on sale').click();

    await shows(page.locator('.heading'), /Ełk – Mikołajki\s+Ready/);
    // 20 × (40/70)^0.8 is 12.8, and 20 × (30/70)^0.8 is 10.2.
    await shows(
      card(page, 'Usual fares'),
      /Ełk → Orzysz\s+PLN 13.00.*Ełk → Mikołajki\s+PLN 20.00.*Orzysz → Mikołajki\s+PLN 10.00/s,
    );
    await stage.settle();
    const period = { after: '2030-02-08T00:00:00Z', before: '2030-02-10T00:00:00Z' };
    const { items } = await stage.call('POST', '/journeys', { from: 'Orzysz', to: 'Ełk', ...period });
    expect(items.map(({ available, boardsAt }) => [available, Date.parse(boardsAt)])).toEqual([
      [true, Date.parse('2030-02-08T16:30+01:00')],
    ]);

    await button(page, 'Edit Ełk → Orzysz').click();
    await submit(page, 'Save', { 'Usual fare': '15' });
    await shows(card(page, 'Usual fares'), /Ełk → Orzysz\s+PLN 15.00/);
    const [relation] = (await stage.call('GET', '/routes/Elk_Mikolajki')).route.relations;
    expect(relation.acceptance).toContainEqual({ price: 15, probability: 0.5 });

    await button(page, 'Add a time').click();
    await page.getByRole('dialog').getByLabel('Leaves the first stop at').fill('19:45');
    await expectSound(page, 'add-time');
    await button(page.getByRole('dialog'), 'Add').click();
    await button(page, 'Withdraw the 12:30').click();
    await button(page.getByRole('dialog'), 'Withdraw').click();
    await shows(card(page, /^Timetable/), /On sale 3 days ahead.*12:30.*Until Thu 7 Feb 2030.*19:45/s);
    const friday = await stage.call('GET', '/departures?after=2030-02-08T00:00:00Z&before=2030-02-09T00:00:00Z');
    expect(friday.items.map(({ id }) => id.slice(-13, -9))).toEqual(['0900', '1600', '1945']);
  },
);

fromScratch('a feed that has run out unfolds the field that keeps it running', async ({ page, visit }) => {
  const calendar = FEED['calendar.txt'].replace('20300101,20301231', '20290101,20291231');
  await visit('/start');
  await page.getByLabel('GTFS feed', { exact: true }).setInputFiles(zipOf({ ...FEED, 'calendar.txt': calendar }));
  await fill(page, { 'Seats in a vehicle': '8', 'Days on sale ahead': '3', Currency: 'PLN', 'Fare per km': '1' });
  await button(page, 'See what would go on sale').click();
  await shows(page.getByRole('alert'), /has passed.*"Keep running until"/);
  await fill(page, { 'Keep running until': '2030-12-31' });
  await button(page, 'See what would go on sale').click();
  await shows(page.locator('.outcome'), /New departures\s+8/);
});
