// Logs that are not in the shape or the units that the format names.
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { clientsOf } from '../../../lib/learning/fit/repeats.ts';
import { LOG_LIMITS } from '../../../lib/learning/log/format.ts';
import { readLog } from '../../../lib/learning/log/read.ts';
import { checkLogFile } from '../../../lib/learning/log/size.ts';
import { Market } from '../../../lib/route/market.ts';
import { parseRoute } from '../../../lib/route/parse.ts';
import { profile, smallRoute } from '../../pricing/routes.ts';

function marketOf({ minutes = [0, 60, 120, 180], ...changes } = {}) {
  const terms = { acceptance: profile([8, 1], [20, 0.5], [40, 0]) };
  const route = smallRoute({ seats: 50, clients: 30, relations: { AD: terms, BD: terms, CD: terms } });
  const stops = route.stops.map((stop, i) => ({ ...stop, minutesAfterStart: minutes[i] }));
  return new Market(parseRoute({ ...route, timeZone: 'Europe/Berlin', stops, ...changes }));
}

const HEADER = 'quoted_at,departs_at,from,to,price';
const read = (lines, options = {}, market = marketOf()) => readLog(market, [Buffer.from(lines.join('\n'))], options);
const rowsOf = ({ history }) => [...history.observations];
const iso = (instant) => new Date(instant).toISOString().slice(0, 16);

describe('--column', () => {
  const lines = [
    'Sprzedaż,Day,Time,From,Ziel,Price (net),Price (gross),seats',
    '2026-03-04 10:00,2026-03-05,07:15,A,D,10,12,lots',
  ];
  const column = ['quoted_at=sprzedaż', 'Departs At=Day+Time', 'to=Ziel', 'price=Price (gross)', 'seats='];

  test('a header without the known names lists what it has and what is needed, and names the option', async () => {
    await expect(read(['ride_id,travel_date,travel_from', '1,17-10-2026,A'])).rejects.toThrow(
      /^line 1: the header lacks quoted_at, departs_at, from, to, price; it has "ride_id", "travel_date", "travel_from"; .*--column/,
    );
  });

  test.each(['utf8', 'cp1250'])('renames, joins and ignores columns of a file in %s', async (encoding) => {
    const [row] = rowsOf(await readLog(marketOf(), [iconv.encode(lines.join('\n'), encoding)], { column }));
    expect([iso(row.quotedAt), iso(row.departure.departsAt), row.relation.to, row.price, row.seats]).toEqual([
      '2026-03-04T09:00',
      '2026-03-05T06:15',
      'D',
      12,
      1,
    ]);
  });

  test('swaps two columns', async () => {
    const log = await read([HEADER, '2026-03-04 10:00,2026-03-05 07:00,D,B,10'], { column: ['from=to', 'to=from'] });
    expect(rowsOf(log)[0].relation).toMatchObject({ from: 'B', to: 'D' });
  });

  test.each([
    ['accepted=Paid', /^line 1: the header lacks Paid; it has/],
    ['fare=Price', /^--column "fare=Price": must be COLUMN=NAME, where COLUMN is one of quoted_at/],
    ['Price', /must be COLUMN=NAME/],
    ['from=', /lacks a name/],
    ['to=Day', /names to a second time/],
  ])('%s is refused', async (more, message) => {
    await expect(read(lines, { column: [...column, more] })).rejects.toThrow(message);
  });
});

describe('prices in another unit', () => {
  const priced = (...prices) => [HEADER, ...prices.map((price) => `2026-03-04 10:00,2026-03-05 07:00,A,D,"${price}"`)];
  const pricesOf = (log) => rowsOf(log).map(({ price }) => price);
  const cents = priced(1500, '1,650', '2.000', '1999.00', 2100);

  test('are refused with both ways out, and --minor-units reads them', async () => {
    await expect(read(priced(1500, 1600, 1700, 1800, 1900))).rejects.toThrow(
      /^has 5 prices .* A → D at 1,500\.00, where the route expects about 20\.00; .*--minor-units.*--trust-prices$/,
    );
    expect(pricesOf(await read(cents, { minorUnits: true }))).toEqual([15, 16.5, 20, 19.99, 21]);
    expect(pricesOf(await read(priced(15_000), { minorUnits: true }, marketOf({ currency: 'KWD' })))).toEqual([15]);
  });

  test('--trust-prices takes them as they stand, with a warning', async () => {
    const log = await read(priced(1500, 1600, 1700, 1800, 1900), { trustPrices: true });
    expect([pricesOf(log)[0], log.notes]).toEqual([1500, [expect.stringMatching(/^Warning: the log has 5 prices/)]]);
  });

  test('--minor-units is refused on prices that are not, and skips a part of a cent', async () => {
    await expect(read(priced(15, 16, 17, 18, 19), { minorUnits: true })).rejects.toThrow(/drop --minor-units/);
    const { skipped } = await read(priced(1500, '12.50'), { minorUnits: true });
    expect(skipped.describe()).toEqual([expect.stringMatching(/^price is not a whole number of minor units.*line 3/)]);
  });

  test('a log that changed its unit on the way is refused, while a slip and token fares get a warning', async () => {
    const usual = new Array(40).fill(20);
    await expect(read(priced(...usual, ...new Array(10).fill(2000)))).rejects.toThrow(/--minor-units/);
    expect((await read(priced(...usual, 2000, ...new Array(10).fill(0.5)))).notes.join()).toMatch(/11 prices/);
  });
});

describe("a zone's abbreviation", () => {
  const readTime = (timeZone, time) => read([HEADER, `${time},2026-12-24 07:00,A,D,20`], {}, marketOf({ timeZone }));

  test.each([
    ['Europe/Berlin', '2026-03-04 10:00 CET', '2026-03-04T09:00'],
    ['Europe/Berlin', '24.04.2026 10:00 MESZ', '2026-04-24T08:00'],
    ['Europe/Berlin', '2026-10-25 02:30 CEST', '2026-10-25T00:30'],
    ['Europe/Berlin', '2026-10-25 02:30 CET', '2026-10-25T01:30'],
    ['Europe/Berlin', 'Wed Mar 04 10:00:00 CET 2026', '2026-03-04T09:00'],
    ['Europe/Berlin', '2026-03-04 10:00 (EET)', '2026-03-04T08:00'],
    ['Europe/Berlin', '2026-03-04 10:00:00 +0100 CET', '2026-03-04T09:00'],
    ['Europe/Berlin', '2026-03-04 10:00 (UTC)', '2026-03-04T10:00'],
    ['Europe/London', '2026-07-04 10:00 BST', '2026-07-04T09:00'],
    ['Europe/Dublin', '2026-07-04 10:00 IST', '2026-07-04T09:00'],
    ['Asia/Kolkata', '2026-07-04 10:00 IST', '2026-07-04T04:30'],
    ['America/Chicago', 'Nov 1 2026 1:30 AM CST', '2026-11-01T07:30'],
    ['America/Havana', '2026-01-04 10:00 CST', '2026-01-04T15:00'],
    ['Asia/Shanghai', '2026-01-04 10:00 CST', '2026-01-04T02:00'],
    ['America/Los_Angeles', '2026-07-04 10:00 PDT', '2026-07-04T17:00'],
    ['America/Los_Angeles', '2026-07-04 10:00 PT', '2026-07-04T17:00'],
    ['America/Manaus', '2026-07-04 10:00 AMT', '2026-07-04T14:00'],
    ['Australia/Sydney', '2026-01-04 10:00 AEDT', '2026-01-03T23:00'],
  ])('in %s, %s is read', async (zone, time, expected) => {
    expect(iso(rowsOf(await readTime(zone, time))[0].quotedAt)).toBe(expected);
  });

  test('that is not known is pointed out, and one that could be any of several zones is not read', async () => {
    expect((await readTime('Asia/Tashkent', '2026-03-04 10:00 UZT')).notes.join()).toContain('"UZT"');
    await expect(readTime('Europe/Berlin', '2026-03-04 10:00 CST')).rejects.toThrow(/quoted_at is not a date/);
  });
});

describe("departs_at that is each ticket's boarding time", () => {
  /** Two tickets from each stop, on runs that start so many hours into March. */
  function log(hours, idOf, minutes = [0, 60, 120]) {
    const row = (hour, stop) => {
      const time = iso(Date.UTC(2026, 2, 1, hour, minutes[stop]));
      return `2026-02-26 10:00,${time}Z,${'ABC'[stop]},D,20,${idOf(hour)}`;
    };
    return [`${HEADER},departure`, ...hours.flatMap((hour) => [2, 0, 1, 0, 1, 2].map((stop) => row(hour, stop)))];
  }
  const [daily, hourly] = [
    [8, 32, 56, 80],
    [8, 9, 10, 11],
  ];
  const startsOf = ({ history }) =>
    history.departures.map(({ departsAt }) => (departsAt - Date.UTC(2026, 2, 1)) / 3_600_000).sort((a, b) => a - b);

  test.each([
    ['an id for each run', daily, (hour) => `run${hour}`],
    ['one id for every day', daily, () => 'IC1'],
    ['no id', daily, () => ''],
    ['runs that overlap', hourly, (hour) => `run${hour}`],
    ['times that differ from the route', daily, (hour) => `run${hour}`, [0, 45, 170]],
    ['a route without times', daily, (hour) => `run${hour}`, undefined, []],
  ])('gives one departure a run, with %s', async (_, hours, idOf, minutes?, routeMinutes?) => {
    const result = await read(log(hours, idOf, minutes), {}, marketOf({ minutes: routeMinutes }));
    expect(startsOf(result)).toEqual(hours);
    expect(result.notes.join()).toContain("each ticket's own time");
  });

  test('is not read into hourly runs of one id, whose times are those of the start', async () => {
    const result = await read(log(hourly, () => 'IC1', [0, 0, 0]));
    expect([startsOf(result), result.notes]).toEqual([hourly, []]);
  });
});

test('rows of one search are one client, and those of an exchange or of another route none', async () => {
  const rows = [
    ['05', 'no,s'],
    ['06', 'yes,s'],
    ['05', 'no,t'],
    ['06', 'exchange,t'],
    ['05', 'no,u'],
    ['06', 'elsewhere,u'],
    ['07', 'no,'],
  ];
  const lines = rows.map(([day, rest]) => `2026-03-04 10:00,2026-03-${day} 07:00,A,D,20,${rest}`);
  const { history } = await read([`${HEADER},accepted,search`, ...lines]);
  expect(Array.from(clientsOf(history), ({ departure, accepted }) => [iso(departure.departsAt), accepted])).toEqual([
    ['2026-03-06T06:00', true],
    ['2026-03-07T06:00', false],
  ]);
});

test('rows that wait for the last line to settle their dates all come back', async () => {
  const rows = Array.from({ length: 20_000 }, (_, i) => `01/02/2026 10:00,03/02/2026 07:00,A,D,${10 + (i % 20)}`);
  const all = rowsOf(await read([HEADER, ...rows, '13/02/2026 10:00,14/02/2026 07:00,A,D,0']));
  expect(all.reduce((sum, { price }) => sum + price, 0)).toBe(20_000 * 19.5);
  expect(new Set(all.map(({ quotedAt }) => iso(quotedAt)))).toEqual(new Set(['2026-02-01T09:00', '2026-02-13T09:00']));
});

test('a file past the limits is refused before its cells are read, but empty lines are no rows', async () => {
  const file = (line) => () => [Buffer.from(`${HEADER}\n`), ...new Array(301).fill(Buffer.from(line.repeat(10_000)))];
  await expect(checkLogFile(LOG_LIMITS.bytes + 1, file(''), {})).rejects.toThrow(/limit of 500 MB/);
  await expect(checkLogFile(1, file('x\r'), {})).rejects.toThrow(/^line 3000002: is past the limit of 3,000,000 rows/);
  await expect(checkLogFile(1, file('\n'), {})).resolves.toBeUndefined();
});
