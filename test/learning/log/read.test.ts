import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../lib/common/input-error.ts';
import { readLog } from '../../../lib/learning/log/read.ts';
import { Market } from '../../../lib/route/market.ts';
import { parseRoute } from '../../../lib/route/parse.ts';
import { guardText, unguardText } from '../../../lib/text/csv-writer.ts';

function marketOf(names = ['Kraków', 'Łódź Kaliska', 'Zürich, HB'], changes = {}) {
  const acceptance = [{ price: 50, probability: 0.5 }];
  const stops = ['A', 'B', 'C'].map((id, i) => ({ id, name: names[i], minutesAfterStart: 60 * i }));
  const ids = (changes.stops ?? stops).map(({ id }) => id);
  return new Market(
    parseRoute({
      currency: 'EUR',
      timeZone: 'Europe/Warsaw',
      stops,
      vehicle: { seats: 8 },
      relations: [1, 2].map((i) => ({ from: ids[i - 1], to: ids[i], popularity: 1, acceptance })),
      demand: [{ hoursBefore: 100, perHour: 1 }],
      ...changes,
    }),
  );
}

/** In small pieces, so that characters and line ends are cut in two. */
async function* pieces(content) {
  const bytes = Buffer.from(content);
  const size = bytes.length > 10_000 ? 10_000 : 7;
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

const read = (content, options = {}, market = marketOf()) => readLog(market, pieces(content), options);

const factsOf = ({ history }) =>
  Array.from(history.observations, ({ quotedAt, departure, relation, price, accepted, seats }) => [
    new Date(quotedAt).toISOString(),
    new Date(departure.departsAt).toISOString(),
    relation.from,
    price,
    accepted,
    seats,
  ]);

const HEADER = ['quoted_at', 'departs_at', 'from', 'to', 'price', 'accepted', 'seats'];
// The clocks in Warsaw go forward on 29 March 2026.
const ROWS = [
  ['2026-03-04T09:30:00Z', '2026-03-05T06:00:00Z', 'A', 'B', '12.50', 'yes', '1'],
  ['2026-03-28T22:15:00Z', '2026-03-29T11:00:00Z', 'B', 'C', '1234.50', 'no', '2'],
  ['2026-03-29T01:00:00Z', '2026-03-29T11:00:00Z', 'A', 'B', '', 'no', '1'],
];
const FACTS = [
  ['2026-03-04T09:30:00.000Z', '2026-03-05T06:00:00.000Z', 'A', 12.5, true, 1],
  ['2026-03-28T22:15:00.000Z', '2026-03-29T11:00:00.000Z', 'B', 1234.5, false, 2],
  ['2026-03-29T01:00:00.000Z', '2026-03-29T11:00:00.000Z', 'A', undefined, false, 1],
];

function csv({ delimiter = ',', time = String, stop = String, price = String, answer = String } = {}) {
  const rows = ROWS.map(([a, b, c, d, e, f, g]) => [time(a), time(b), stop(c), stop(d), e && price(e), answer(f), g]);
  const quoted = (cell) => (cell.includes(delimiter) ? `"${cell}"` : cell);
  return `${[HEADER, ...rows].map((row) => row.map(quoted).join(delimiter)).join('\n')}\n`;
}

const local = (locale, options = {}) => ({
  time: (text) => new Date(text).toLocaleString(locale, { timeZone: 'Europe/Warsaw', ...options }),
});
const money = (locale, options = {}) => ({
  price: (text) => Number(text).toLocaleString(locale, { style: 'currency', currency: 'EUR', ...options }),
});
const named = (market = marketOf()) => ({ stop: (id) => market.route.stops[market.position(id)].name });
const log = (...rows) => ['quoted_at,departs_at,from,to,price,accepted', ...rows].join('\n');
const priced = (...prices) => log(...prices.map((price) => `2026-03-04 10:00,2026-03-05 07:00,A,B,"${price}",no`));
const pricesOf = ({ history }) => Array.from(history.observations, ({ price }) => price);

describe('a log reads like the clean file', () => {
  test.each(
    Object.entries({
      'as it is': csv(),
      'with a byte-order mark': `\ufeff${csv(named())}`,
      'in UTF-16': iconv.encode(csv({ ...named(), delimiter: '\t' }), 'utf-16le', { addBOM: true }),
      'in big-endian UTF-16 without a mark': iconv.encode(csv(named()), 'utf-16be'),
      'in Windows-1250, with euro signs': iconv.encode(csv({ ...named(), ...money('de'), delimiter: ';' }), 'cp1250'),
      'with Windows line ends': csv().replaceAll('\n', '\r\n'),
      'with old Mac line ends': csv().replaceAll('\n', '\r'),
      'with semicolons and decimal commas': csv({ delimiter: ';', price: (text) => text.replace('.', ',') }),
      'with English amounts': csv(money('en')),
      'with French amounts': csv(money('fr')),
      'with Swiss amounts': csv(money('de-CH')),
      'with currency codes': csv(money('nl', { currencyDisplay: 'code' })),
      'with full-width digits': csv(money('ja-u-nu-fullwide')),
      'in capitals': csv(named()).toUpperCase(),
      'in small letters': csv(named()).toLowerCase(),
      'with decomposed accents': csv(named()).normalize('NFD'),
      'with TRUE and FALSE': csv({ answer: (text) => (text === 'yes' ? 'TRUE' : 'FALSE') }),
      'with 1 and 0': csv({ answer: (text) => (text === 'yes' ? '1' : '0') }),
      'with only the sales ticked': csv({ answer: (text) => (text === 'yes' ? 'x' : '') }),
      'under a title': `sep=;\n"Sales, March";;\n;;;\n\n${csv({ delimiter: ';' })}`,
      'with empty rows': csv().replaceAll('\n', '\n\n,,,,,,\n  \n'),
      'with spaces around cells': csv().replaceAll(',', ' , '),
      'with a header for people': csv().replace('quoted_at', 'Quoted At').replace('price', 'Price (EUR)'),
      'with more columns': csv()
        .replaceAll(/^(?=.)/gm, '"a\n""note""",')
        .replace('"a\n""note"""', 'note'),
      'joined from two files': csv().replace('\n2026-03-29', `\n${HEADER}\n2026-03-29`),
      'with local times': csv(local('sv')),
      'with German dates': csv(local('de')),
      'with Bulgarian dates': csv(local('bg')),
      'with Bulgarian dates, in Windows-1251': iconv.encode(csv(local('bg')), 'cp1251'),
      'with Finnish dates': csv(local('fi')),
      'with British dates': csv(local('en-GB')),
      'with American dates': csv(local('en-US')),
      'with two-digit years': csv(local('en-US', { dateStyle: 'short', timeStyle: 'short' })),
      'with names of months': csv(local('en-US', { dateStyle: 'full', timeStyle: 'short' })),
      'with offsets': csv(local('sv', { timeZone: 'Asia/Kolkata', timeZoneName: 'longOffset' })),
      'with the dates of mail headers': csv({ time: (text) => new Date(text).toUTCString() }),
      'with Unix times': csv({ time: (text) => String(Date.parse(text) / 1000) }),
      "with a spreadsheet's day numbers": csv({
        time: (text) => (Date.parse(`${local('sv').time(text)}Z`) / 86_400_000 + 25_569).toFixed(8),
      }),
    }),
  )('%s', async (_, content) => {
    const result = await read(content);
    expect(result.skipped.describe()).toEqual([]);
    expect(factsOf(result)).toEqual(FACTS);
  });

  test.each([
    ['cp1250', 'PRAWDA', 'FAŁSZ'],
    ['cp1251', 'ИСТИНА', 'ЛОЖЬ'],
    ['cp1251', 'Да', 'нет'],
    ['cp1252', 'Sí', 'NÃO'],
  ])('in %s, with %s and %s, and a dash for no price', async (page, yes, no) => {
    const text = csv({ answer: (word) => (word === 'yes' ? yes : no) }).replace(',,', ',–,');
    expect(factsOf(await read(iconv.encode(text, page)))).toEqual(FACTS);
  });

  test.each([
    ['cp1251', ['Скопје', 'Велес', 'Битола']],
    ['cp1252', ['Besançon', 'Œuilly', 'Città']],
    ['cp1253', ['Αθήνα', 'Λαμία', 'Βόλος']],
    ['cp1254', ['İzmir', 'Muğla', 'Şile']],
    ['cp932', ['東京', '表参道', '大阪']],
  ])('in %s, which the names of its stops show', async (page, names) => {
    const market = marketOf(names);
    const result = await read(iconv.encode(csv(named(market)), page), {}, market);
    expect(factsOf(result)).toEqual(FACTS);
    expect(result.notes.join()).toContain('not UTF-8');
  });
});

describe('what a file leaves in doubt', () => {
  const dates = log('01/02/2026 10:00,03/02/2026 07:00,A,B,10,yes');

  test('a date that could be either way round names the option, which settles it', async () => {
    await expect(read(dates)).rejects.toThrow(
      /^line 2: "01\/02\/2026 10:00" .*--dates day-first or --dates month-first/,
    );
    expect(factsOf(await read(dates, { dates: 'day-first' }))[0][0]).toBe('2026-02-01T09:00:00.000Z');
    expect(factsOf(await read(dates, { dates: 'month-first' }))[0][0]).toBe('2026-01-02T09:00:00.000Z');
  });

  test('dates written both ways settle nothing', async () => {
    const both = `${dates}\n13/02/2026 10:00,14/02/2026 07:00,A,B,10,yes\n02/13/2026 10:00,02/14/2026 07:00,A,B,10,yes`;
    await expect(read(both)).rejects.toThrow(/has both .*line 3.*line 4.*--dates/);
  });

  test('1.234 is settled by another price or by the option', async () => {
    await expect(read(priced('1.234', '15'))).rejects.toThrow(/^line 2: "1.234" .*--decimal point or --decimal comma/);
    expect(pricesOf(await read(priced('1.234', '9,50')))).toEqual([1234, 9.5]);
    expect(pricesOf(await read(priced('1.234', '9.50')))).toEqual([1.234, 9.5]);
    expect(pricesOf(await read(priced('1.234'), { decimal: 'comma' }))).toEqual([1234]);
  });

  test('yen have no decimals, and dinars have three', async () => {
    expect(pricesOf(await read(priced('¥1,234'), {}, marketOf(undefined, { currency: 'JPY' })))).toEqual([1234]);
    expect(pricesOf(await read(priced('1.250'), {}, marketOf(undefined, { currency: 'KWD' })))).toEqual([1.25]);
  });

  test('bytes that are different stops in different code pages need the option', async () => {
    const market = marketOf(['Zè', 'Zč', 'C']);
    const bytes = iconv.encode(log('2026-03-04 10:00,2026-03-05 07:00,Zč,C,10,yes'), 'cp1250');
    await expect(read(bytes, {}, market)).rejects.toThrow(/^line 2: .*--encoding/);
    expect(factsOf(await read(bytes, { encoding: 'windows-1250' }, market))[0][2]).toBe('B');
  });

  test('a sign of another currency is pointed out', async () => {
    expect((await read(priced('$10'))).notes.join()).toContain('"$"');
  });
});

test('rows that cannot be used are listed by reason, with the lines that an editor shows', async () => {
  const [asked, leaves] = ['2026-03-04 10:00', '2026-03-05 07:00'];
  const { history, skipped } = await read(
    `Title\r\n${log(
      `${asked},${leaves},"A\r\n",B,10,yes`,
      '',
      `2026-02-30 10:00,${leaves},A,B,10,yes`,
      `${asked},${leaves},A,constructor,10,yes`,
      `${asked},${leaves},B,A,10,yes`,
      `${asked},${leaves},A,B,-10,yes`,
      `${asked},${leaves},A,B,10 USD,yes`,
      `${asked},${leaves},A,B,10,50,yes`,
      `${asked},${leaves},A,B,10,maybe`,
      `${asked},${leaves},A,B,,yes`,
      `2026-03-05 07:30,${leaves},A,B,10,yes`,
      `2026-03-05 07:30,${leaves},B,C,10,yes`,
      `2016-03-04 10:00,${leaves},A,B,10,yes`,
    )}`,
  );
  expect(history.observations).toHaveLength(2);
  expect(skipped.total).toBe(10);
  expect(skipped.describe()).toEqual([
    'quoted_at is not a date and time: line 6 ("2026-02-30 10:00")',
    'the route has no such stop: line 7 ("constructor")',
    'the route does not sell that pair: line 8 ("B → A")',
    'price is not an amount of EUR, 0 or more: line 9 ("-10"), line 10 ("10 USD")',
    expect.stringMatching(/^it has more cells than the header.*line 11/),
    'accepted is neither yes nor no: line 12 ("maybe")',
    'price is empty, though the row is a sale: line 13 ("")',
    'quoted_at is after the vehicle left the boarding stop: line 14 ("2026-03-05 07:30")',
    'quoted_at is more than two years before departs_at: line 16 ("2016-03-04 10:00")',
  ]);
});

test('an id outranks a name, and a spreadsheet may have dropped its zeros', async () => {
  const stops = [{ id: '007', name: 'b' }, { id: 'b' }, { id: 'B' }];
  const content = log(...['7,b', 'b,B'].map((pair) => `2026-03-04 10:00,2026-03-05 07:00,${pair},10,yes`));
  expect(factsOf(await read(content, {}, marketOf([], { stops }))).map((facts) => facts[2])).toEqual(['007', 'b']);
});

test('without an accepted column every row is a sale', async () => {
  const { history } = await read('quoted_at,departs_at,from,to,price\n2026-03-04 10:00,2026-03-05 07:00,A,B,10');
  expect(history).toMatchObject({ salesOnly: true, seatsKnown: false });
  expect([...history.observations]).toMatchObject([{ accepted: true }]);
});

test("one departure id on two days is two departures, each with its rows' demand factor", async () => {
  const rows = ['05 07:00,A,B,10,IC1,2', '05 07:00,A,B,10,IC1,', '06 07:00,A,B,10,IC1,"0,5"', '06 07:00,A,B,10,IC2,'];
  const header = 'quoted_at,departs_at,from,to,price,departure,demand_factor';
  const { history } = await read([header, ...rows.map((row) => `2026-03-04 10:00,2026-03-${row}`)].join('\n'));
  expect(history.departures.map(({ demandFactor }) => demandFactor)).toEqual([2, 0.5, 1]);
});

test.each([
  ['nothing', '', /is empty/],
  ['only a header', log(), /no rows/],
  ['no usable row', priced('free'), /no row that can be used\nprice is not an amount.*line 2/],
  ['a column missing', 'Title\nquoted_at,from,to,price\n1,2,3,4', /^line 2: the header lacks departs_at/],
  ['a column twice', `${HEADER},Price`, /price twice/],
  ['an open quote', log('"2026-03-04 10:00,A', 'B'), /^line 2: has a quote that is not closed/],
  ['an endless line', 'x'.repeat(70_000), /^line 1: is longer than the limit/],
  ['a workbook in it', 'PK\x03\x04 and so on', /save the sheet as CSV/],
])('a file with %s is refused with the cause', async (_, content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('a damaged log is read or refused, and never gives a number that is none', async () => {
  const damage = fc.array(fc.tuple(fc.nat(csv(named()).length), fc.nat(255)), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(damage, async (changes) => {
    const bytes = Buffer.from(csv(named()));
    for (const [at, byte] of changes) bytes[at] = byte;
    const result = await read(bytes).catch((error) => void expect(error).toBeInstanceOf(InputError));
    for (const { quotedAt, departure, price = 0, seats } of result?.history.observations ?? []) {
      expect(quotedAt + departure.departsAt + price + seats).toBeLessThan(Number.POSITIVE_INFINITY);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('guarded text starts no formula at any delimiter, and comes back as it was', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@\'" ,;\t\r\na'), maxLength: 8 });
  const property = fc.property(text, (original) => {
    expect(guardText(original)).not.toMatch(/(^|[,;\t\r\n])[" ]*[-+=@\t\r]/);
    expect(unguardText(guardText(original))).toBe(original);
  });
  fc.assert(property, { seed: 1, numRuns: 2_000 });
  expect(guardText("'s-Hertogenbosch")).toBe("'s-Hertogenbosch");
});
