import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { DaySets } from '../../../lib/gtfs/sync/days.ts';
import { formatDay, formatTime, parseDay } from '../../../lib/text/clock.ts';
import { csv, filesWith, stops } from '../feeds.ts';
import { syntheticFeed } from '../synthetic-feed.ts';
import { editionOf, feedOf, TENTH_KM } from './editions.ts';

const stopsOf = ({ outline }) => outline.stops.map(({ id }) => id).join(' ');
const faresOf = ({ outline }) => Object.fromEntries(outline.fares.map(({ from, to, fare }) => [from + to, fare]));
/** Each run with its stops, its start and its days of the first week of 2030, which starts on a Tuesday. */
const runsOf = ({ routes, sets }) =>
  routes.flatMap((route) =>
    route.runs.map(({ name, start, days }) => {
      const dates = sets.list(days & sets.onSale(6)).map((day) => formatDay(day).at(-1));
      return `${name}: ${stopsOf(route)} at ${formatTime(start).slice(0, 5)} on ${dates.join('')}`;
    }),
  );
const transfers = (...links) => ({
  'transfers.txt': csv('from_trip_id,to_trip_id,transfer_type', ...links.map((link) => `${link},4`)),
});

describe('routes and runs', () => {
  test('trips of a line with the same stops and boarding rules are one route', async () => {
    const { routes } = await editionOf(
      feedOf([
        't1 A 8:00 B 8:30 C 9:00',
        't2@weekends A!0,1 12:00 B 12:45 C!1,0 13:30',
        't3 A 14:00 B!1,0 14:30 C 15:00',
        'Q/t4 A 16:00 B 16:30 C 17:00',
        't5 C 18:00 A 19:00',
      ]),
    );
    expect(routes.map(({ name, runs }) => [name, runs.map((run) => `${run.name} ${run.minutes}`)])).toEqual([
      ['7-Laka-Most_Stary', ['t1 0,30,60', 't2 0,45,90']],
      ['7-Laka-Most_Stary', ['t3 0,30,60']],
      ['8-Laka-Most_Stary', ['t4 0,30,60']],
      ['7-Most_Stary-Laka', ['t5 0,60']],
    ]);
    expect(routes[0].outline).toMatchObject({
      name: 'Łąka – Most, Stary (line 7)',
      learn: true,
      timeZone: 'Europe/Warsaw',
    });
  });

  test("a station's platforms are one stop, and a second call has a tilde", async () => {
    const platforms = stops(
      'S,Central,50,20',
      'P1,Platform 1,50.001,20,,S',
      'P2,Platform 2,,,,S',
      'B,b,50.1,20',
      'C,c,50.2,20',
    );
    const edition = await editionOf(
      feedOf(['t P1 8:00 B 8:30 C 9:00 P2 10:00', 'u P2 11:00 B 11:30 C 12:00 P1 13:00 P2 13:05'], {
        'stops.txt': platforms,
      }),
    );
    expect(edition.routes.map(stopsOf)).toEqual(['S B C S~2']);
    expect(edition.routes[0].outline.stops[3]).toMatchObject({ name: 'Central', lat: 50 });
    expect(Object.keys(faresOf(edition.routes[0]))).toEqual(['SB', 'SC', 'BC', 'BS~2', 'CS~2']);
  });

  test('each start of a headway is a run, and an odd trip id is named as in a timetable', async () => {
    const frequencies = csv('trip_id,start_time,end_time,headway_secs', 't,6:00:00,7:00:00,1800');
    const files = feedOf(['t A 0:00 B 0:20', 'Kraków_7:15 A 7:15 B 7:35'], { 'frequencies.txt': frequencies });
    expect((await editionOf(files)).routes[0].runs.map(({ name, start }) => [name, start / 60])).toEqual([
      ['t-060000', 360],
      ['t-063000', 390],
      [expect.stringMatching(/^Krakow_7_15\.[0-9a-f]{16}$/), 435],
    ]);
  });

  test('a faulty trip is skipped and named, and one that is over is left out', async () => {
    const edition = await editionOf(
      feedOf([
        'good A 8:00 B 9:00',
        'lone A 8:00',
        'lost A 8:00 Z 9:00',
        'shut A!1,0 8:00 B 9:00',
        'stray@none A 8:00 B 9:00',
        'old@over A 8:00 B x',
      ]),
    );
    expect(runsOf(edition)).toEqual(['good: A B at 08:00 on 1234567']);
    expect(Object.fromEntries(edition.skipped.map(({ trip, reason }) => [trip, reason]))).toEqual({
      lone: expect.stringContaining('has one stop'),
      lost: expect.stringMatching(/^stop_times.txt line 6: stop_id "Z"/),
      shut: 'it has no stop to board at before one to alight at',
      stray: expect.stringContaining('service_id "none"'),
    });
    expect(edition.remarks).toContain('Note: left out, with no date to come: 1 trip.');
  });

  test('a feed that has run out is refused, unless its weeks are extended', async () => {
    const files = feedOf(['t@over A 8:00 B 9:00']);
    await expect(editionOf(files)).rejects.toThrow(/last date is 2029-11-30.*--extend-to 2030-04-01/);
    expect(runsOf(await editionOf(files, { extendTo: parseDay('2030-01-03') }))).toEqual(['t: A B at 08:00 on 123']);
  });

  test('a feed that has run out and has no fares is told both at once', async () => {
    const files = feedOf(['t@over A 8:00 B 9:00']);
    await expect(editionOf(files, { farePerKm: undefined })).rejects.toThrow(/--extend-to.*\n.*has no fares/);
    await expect(editionOf(files)).rejects.toThrow(/--extend-to [\d-]+$/);
  });

  test('a feed that ends within the days on sale says so', async () => {
    const { remarks } = await editionOf(feedOf(['t A 8:00 B 9:00']), { days: 365 });
    expect(remarks.join()).toContain('the timetable ends on 2030-12-31');
  });

  test('rows whose id no trip has are named, and a service of holidays alone is a fault', async () => {
    const dates = csv('service_id,date,exception_type', 'Daily,20300102,2', 'bare,20300102,2');
    const files = feedOf(['t A 8:00 B 9:00', 'u@bare A 8:00 B 9:00'], { 'calendar_dates.txt': dates });
    files['stop_times.txt'] = Buffer.from(`${files['stop_times.txt']}T,10:00,10:00,C,9\n`);
    const { remarks, skipped } = await editionOf(files);
    expect(remarks.join()).toMatch(/calendar_dates.txt .*: "Daily"\..*stop_times.txt .*: "T"\./);
    expect(skipped).toEqual([{ trip: 'u', reason: expect.stringContaining('only takes dates from it') }]);
  });

  test('of a trip for each date, the soonest that a timetable holds are kept', async () => {
    const dates = Array.from({ length: 26 }, (_, i) => 20300126 - i);
    const files = feedOf([...dates.map((date) => `t${date}@s${date} A 0:00 B 0:20`), 'late A 100:00 B 101:00'], {
      'calendar_dates.txt': csv('service_id,date,exception_type', ...dates.map((date) => `s${date},${date},1`)),
      'frequencies.txt': csv(
        'trip_id,start_time,end_time,headway_secs',
        ...dates.map((date) => `t${date},6:00,7:40,60`),
      ),
    });
    const { routes, skipped } = await editionOf(files);
    expect(routes[0].runs).toHaveLength(2_500);
    expect(skipped).toEqual([
      { trip: 'late', reason: expect.stringContaining('100 hours or more') },
      { trip: 't20300126', reason: expect.stringContaining('sync again before 2030-01-26') },
    ]);
  });

  test('too many runs a day are refused before any stop time is read', async () => {
    const files = filesWith({ ...syntheticFeed({ routes: 2, runsADay: 20_000 }), 'stop_times.txt': '"' });
    await expect(editionOf(files)).rejects.toThrow(/has 20,000 runs on .* the limit is [\d,]+ a day/);
  });

  test('any dates can be written as a run, and read back', () => {
    const sets = new DaySets(parseDay('2030-01-01'));
    const week = fc.record({
      from: fc.integer({ min: 21_800, max: 22_000 }),
      to: fc.integer({ min: 21_900, max: 24_000 }),
      runs: fc.array(fc.boolean(), { minLength: 7, maxLength: 7 }),
    });
    const exceptions = fc.array(fc.tuple(fc.integer({ min: 21_900, max: 22_000 }), fc.boolean()), { maxLength: 12 });
    const property = fc.property(fc.array(week, { maxLength: 2 }), exceptions, (weeks, dates) => {
      const days = sets.ofCalendar({ weeks, exceptions: new Map(dates) }) & sets.all;
      const run = sets.describe(days, weeks[0]);
      expect(sets.ofRun(run)).toBe(days);
      if (weeks.length === 1)
        expect([run.also ?? [], run.except ?? []].flat().length).toBeLessThanOrEqual(dates.length + 1);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe('trips that run on as others', () => {
  test('are one run, with one stop where they meet', async () => {
    const edition = await editionOf(
      feedOf(['t A 8:00 B!1,0 9:00', 'Q/u B!0,1 9:05 C 10:00', 'v C 10:00 D 11:00'], transfers('t,u', 'u,v')),
    );
    expect(runsOf(edition)).toEqual(['t: A B C D at 08:00 on 1234567']);
    expect(edition.routes[0].runs[0]).toMatchObject({ minutes: [0, 65, 120, 180], arrivals: [0, 60, 120, 180] });
    expect(edition.routes[0].outline.fares).toHaveLength(6);
  });

  test('only on the dates when both run', async () => {
    const files = feedOf(
      ['t@weekdays A 8:00 B 9:00', 'u B 9:05 C 10:00', 'v@weekends C 10:05 D 11:00'],
      transfers('t,u', 'u,v'),
    );
    expect(runsOf(await editionOf(files))).toEqual(['t: A B C at 08:00 on 12347', 'u: B C D at 09:05 on 56']);
  });

  test('also into the next service day', async () => {
    const edition = await editionOf(feedOf(['t A 23:00 B 23:50', 'u@weekends B 0:10 C 1:00'], transfers('t,u')));
    expect(runsOf(edition)).toEqual(['t: A B C at 23:00 on 45', 't: A B at 23:00 on 12367']);
    expect(edition.routes[0].runs[0].minutes).toEqual([0, 70, 120]);
  });

  test.each([
    [
      'a train that is split',
      ['t A 8:00 B 9:00', 'u B 9:05 C 10:00', 'v B 9:10 E 10:00'],
      ['t,u', 't,v'],
      'split or coupled',
    ],
    ['a second trip that has already left', ['t A 8:00 B 9:00', 'u B 7:00 C 8:00'], ['t,u'], 'within four hours'],
  ])('but not %s', async (_, trips, links, reason) => {
    const edition = await editionOf(feedOf(trips, transfers(...links)));
    expect(runsOf(edition)).toHaveLength(trips.length);
    expect(edition.remarks.join()).toContain(reason);
  });

  test('a vehicle that circles day and night starts a run each day', async () => {
    const files = feedOf(['t A 1:00 B 12:00', 'u B 13:00 A 24:00'], transfers('t,u', 'u,t'));
    expect(runsOf(await editionOf(files))).toEqual(['t: A B A~2 at 01:00 on 1234567']);
  });

  test("cost the sum of their lines' fares", async () => {
    const fares = {
      'fare_attributes.txt': csv('fare_id,price,currency_type', 'r,4,EUR', 'q,5,EUR'),
      'fare_rules.txt': csv('fare_id,route_id', 'r,R', 'q,Q'),
    };
    const { routes } = await editionOf(
      feedOf(['t A 8:00 B 9:00', 'Q/u B 9:05 C 10:00'], { ...transfers('t,u'), ...fares }),
    );
    expect(faresOf(routes[0])).toEqual({ AB: 4, AC: 9, BC: 5 });
  });
});

describe('usual fares', () => {
  const both = (more?) => feedOf(['t A 8:00 B 9:00 C 10:00', 'u C 11:00 B 12:00 A 13:00'], more);
  const TABLE = 'from,to,fare\nŁąka,Brzeg,1234.50\nB,A,11\nB,"Most, Stary",7\nA,C,\n';
  const read = async (table, request = {}) =>
    Object.assign({}, ...(await editionOf(both(), { table, ...request })).routes.map(faresOf));
  const semicolons = 'From;To;Price (€)\r\nŁąka;Brzeg;1.234,50 €\r\nB;A;11,00 €\r\nB;Most, Stary;7 €\r\nA;C;–\r\n';

  test.each([
    ['as it is', TABLE],
    ['by a spreadsheet in Polish', iconv.encode(semicolons, 'cp1250')],
    ['in UTF-16 with tabs', iconv.encode(semicolons.replaceAll(';', '\t'), 'utf-16le', { addBOM: true })],
    ['under a title, in capitals', `\uFEFFFares 2030\n\n${TABLE.toUpperCase()}\n,,\n`],
    ['with more columns, and a row twice', 'note,fare,to,from\nx,1234.5,B,A\n,11,A,B\n,7,C,B\n,7,C,B\n,,C,A\n,0,A,A'],
  ])(
    'a table saved %s serves both ways, unless the reverse is listed, and an empty fare is not sold',
    async (_, table) => {
      expect(await read(table)).toEqual({ AB: 1234.5, BA: 11, BC: 7, CB: 7 });
    },
  );

  test("the table comes before the feed's fares, and distance after them", async () => {
    const files = both({
      'fare_attributes.txt': csv('fare_id,price,currency_type', 'f,4,EUR'),
      'fare_rules.txt': csv('fare_id,origin_id', 'f,1'),
    });
    const { routes } = await editionOf(files, { table: 'from,to,fare\nA,B,3', farePerKm: 2, currency: undefined });
    expect(routes.map(faresOf)).toEqual([
      { AB: 3, AC: 4, BC: 4 },
      { CB: expect.closeTo(2 * TENTH_KM), CA: expect.closeTo(4 * TENTH_KM), BA: 3 },
    ]);
  });

  test('a pair has one fare by distance on every route, that of its shortest way', async () => {
    const { routes } = await editionOf(feedOf(['t A 8:00 E 9:00 C 10:00', 'Q/u C 8:00 B 9:00 A 10:00']));
    expect([faresOf(routes[0]).AC, faresOf(routes[1]).CA]).toEqual([
      expect.closeTo(2 * TENTH_KM),
      expect.closeTo(2 * TENTH_KM),
    ]);
  });

  test('without a rate, an unlisted pair follows the listed ones, and a line with none is skipped', async () => {
    const files = feedOf(['t A 8:00 B 9:00 C 10:00', 'Q/u D 8:00 E 9:00']);
    const { routes, skipped } = await editionOf(files, { table: 'from,to,fare\nA,B,10', farePerKm: undefined });
    // 10 × 2^0.8 is 17.4.
    expect(routes.map(faresOf)).toEqual([{ AB: 10, AC: 17, BC: 10 }]);
    expect(skipped).toEqual([{ trip: 'u', reason: expect.stringContaining('no fares in EUR; give a fare table') }]);
  });

  test('rows that match no stop are named, and stop nothing', async () => {
    const edition = await editionOf(both(), { table: 'from,to,fare\nA,Brzek,3\nA,B,2\nBrzek,C,x' });
    expect(edition.unmatchedFares).toEqual([2, 4].map((line) => ({ line, stop: 'Brzek' })));
    expect(edition.remarks.join()).toMatch(/fares.csv: "Brzek" is no stop.*line 2, line 4/);
  });

  test('--decimal settles a table in which every fare could be read two ways', async () => {
    await expect(read('from,to,fare\nA,B,1.200')).rejects.toThrow(/^fares.csv: line 2: "1.200" could be.*--decimal/);
    expect((await read('from,to,fare\nA,B,1.200', { decimal: 'comma' })).AB).toBe(1200);
  });

  test.each([
    ['A,B,3', 'line 1: the header lacks from, to, fare'],
    ['from,to,fare\nA,B,free\nA,C,-2', 'line 2: fare is "free"; it must be an amount of EUR above 0'],
    ['from,to,fare\nA,B,3\nŁąka,Brzeg,4', 'line 3: "Łąka" to "Brzeg" has another fare on line 2'],
    ['from,to,fare\nA,B,3,50', 'line 2: has more cells than the header'],
    ['from,to,fare\nA,B,$3', 'has fares marked "$", but the currency is EUR'],
    ['PK\x03\x04', 'is a workbook or a zip, not text; save the sheet as CSV'],
  ])('the table %j is refused with its fault', async (table, message) => {
    await expect(read(table)).rejects.toThrow(`fares.csv: ${message}`);
  });

  test('neither a fare nor a currency is made up', async () => {
    await expect(editionOf(both(), { farePerKm: undefined, currency: undefined })).rejects.toThrow(
      /has no fares.*--fares.*--fare-per-km.*--currency/,
    );
    await expect(editionOf(both(), { currency: undefined })).rejects.toThrow('--currency EUR');
    await expect(editionOf(both(), { farePerKm: undefined })).rejects.toThrow(
      /no trip that can be put on sale\ntrip "t" and 1 more: it has no fares/,
    );
  });
});
