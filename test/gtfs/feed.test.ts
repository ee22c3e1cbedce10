import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { rowBatches } from '../../lib/gtfs/table.ts';
import { csv, FILES, filesWith, imported, listed, stops, stopTimes, writeFolder, writeZip } from './feeds.ts';

const { route: clean } = await imported();
const everyFile = (change) => Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, change(text)]));
const recast = (format) => (text) => csv(...parse(text, { relax_column_count: true }).map(format));
const zipDirectory = (bytes, name) => bytes.lastIndexOf(name) - 46;

describe('a feed reads like a clean one', () => {
  test.each([
    ['as a zip', () => writeZip(filesWith())],
    [
      'in a folder in a zip',
      () => writeZip({ ...filesWith({}, 'x/gtfs/'), '__MACOSX/x/gtfs/._trips.txt': Buffer.of(0) }),
    ],
    ['in a folder in a folder', () => writeFolder(filesWith({}, 'gtfs/'))],
    ['above an older copy', () => writeZip({ ...filesWith({ 'stops.txt': '' }, 'old/'), ...filesWith() })],
    ['with a name in capitals', () => ({ 'stops.txt': undefined, 'STOPS.TXT': FILES['stops.txt'] })],
    ['with empty optional files', () => ({ 'fare_rules.txt': '', 'fare_attributes.txt': '\uFEFF\r\n' })],
  ])('%s', async (_, feed) => {
    expect((await imported(feed())).route).toEqual(clean);
  });

  test.each([
    ['a byte-order mark', (text) => `\uFEFF${text}`],
    ['UTF-16', (text) => iconv.encode(text, 'utf16-le', { addBOM: true })],
    ['big-endian UTF-16 without a mark', (text) => iconv.encode(text, 'utf16-be')],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['no last line break', (text) => text.trimEnd()],
    ['empty rows', (text) => text.replaceAll('\n', '\n\n,,\n')],
    ['a title', (text) => `Exported timetable\n\n${text}`],
    ['a header in capitals', (text) => text.replace(/.*/, (header) => header.toUpperCase())],
    ['quotes and spaces around each cell', recast((cells) => cells.map((cell) => ` "${cell}" `).join(','))],
    ['tabs', recast((cells) => cells.join('\t'))],
    ['semicolons and decimal commas', recast((cells) => cells.join(';').replace(/(\d)\.(\d)/g, '$1,$2'))],
    [
      'whole numbers and blanks as a data frame saves them',
      (text) => text.replace(/(?<=^[TA-D],.*),(\d+)$/gm, ',$1.0').replace('A,1.0', 'A,1.0,NaN,NULL'),
    ],
    ['a code fence around it', (text) => `\`\`\`csv\n${text}\`\`\`\n`],
    ['decomposed accents', (text) => text.normalize('NFD')],
    ['full-width digits and an exponent', (text) => text.replace('50.1', '５０．１').replace('D,10', 'D,1.0E+01')],
    ['a NUL after a name', (text) => text.replace('Brzeg', 'Brzeg\0')],
    ['empty cells past the header', (text) => text.replace(/(?<=\n.+)\n/g, ',,,,,,,,,\n')],
  ])('with %s', async (_, change) => {
    expect((await imported(everyFile(change))).route).toEqual(clean);
  });

  test('in a code page, once --encoding names it', async () => {
    const feed = everyFile((text) => iconv.encode(text, 'windows-1250'));
    await expect(imported(feed)).rejects.toThrow(/stops.txt line 2: stop_name.*UTF-8.*--encoding/);
    expect((await imported(feed, { encoding: 'windows-1250' })).route).toEqual(clean);
    await expect(imported(feed, { encoding: 'runes' })).rejects.toThrow('--encoding "runes" is not known');
  });
});

test.each(['t', 'T.', 'Ｔ'])('a row for the trip %s is not taken for T, and a remark says so', async (id) => {
  const { route, remarks } = await imported({
    'stop_times.txt': FILES['stop_times.txt'].replace('T,08:10', `${id},08:10`),
  });
  expect(route.stops.map((stop) => stop.id)).toEqual(['A', 'C', 'D']);
  expect(remarks).toContain(`stop_times.txt line 3 has trip_id "${id}"`);
});

test.each(['a+(b', 'x"y', '[1]\\', 'İ ß 😀', '.', 'constructor'])('a trip may have the id %s', async (trip) => {
  const cell = trip.includes('"') ? `"${trip.replace('"', '""')}"` : trip;
  const { route } = await imported(
    everyFile((text) => text.replace(/^T(?=,)|(?<=,)T$/gm, () => cell)),
    { trip },
  );
  expect(route.stops).toEqual(clean.stops);
});

describe('cells', () => {
  test('are those that csv-parse finds, wherever the bytes are cut', async () => {
    const cell = fc.string({ unit: fc.constantFrom('x', 'ż', '😀', ',', '"', '\n', ' '), maxLength: 6 });
    const table = fc.array(fc.tuple(cell, cell), { maxLength: 6 });
    const style = fc.tuple(
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom('utf8', 'utf16le'),
      fc.integer({ min: 1, max: 9 }),
    );
    const property = fc.asyncProperty(table, style, async (rows, [lineEnd, encoding, size]) => {
      const quoted = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const text = csv('id,a,b', ...rows.map((cells, i) => [i, ...cells.map(quoted)].join(',')));
      const bytes = Buffer.from(text.replaceAll('\n', lineEnd), encoding);
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      const found = [];
      for await (const batch of rowBatches(chunks, { file: 'x', required: ['id'] })) {
        found.push(...batch.map((row) => [row.raw('id'), row.raw('a'), row.raw('b')]));
      }
      expect(found).toEqual(parse(text, { from: 2 }).map((cells) => cells.map((value) => value.trim())));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('keep quotes that do not enclose them', async () => {
    const { route } = await imported({ 'stops.txt': stops('A,"Old" Mill,50,20', 'B,Pier 5",50,20', 'C', 'D') });
    expect(route.stops.map(({ name }) => name)).toEqual(['"Old" Mill', 'Pier 5"', undefined, undefined]);
  });
});

describe('a refusal names the cause', () => {
  const declaring = (size) => (bytes) => void bytes.writeUInt32LE(size, zipDirectory(bytes, 'stop_times.txt') + 24);
  const sparse = (name) => {
    const folder = writeFolder(filesWith({ 'shapes.txt': '' }));
    truncateSync(join(folder, name), 2 ** 31);
    return folder;
  };

  test.each([
    ['no zip', () => writeZip({}, { damage: () => Buffer.from('<html>') }), 'is not a zip'],
    ['half a zip', () => writeZip(filesWith(), { damage: (bytes) => bytes.subarray(0, 400) }), 'is cut short'],
    ['no feed', () => writeZip({ 'a.txt': Buffer.of(1) }), 'has no trips.txt'],
    [
      'two feeds',
      () => writeZip({ ...filesWith({}, 'a/'), ...filesWith({}, 'b/') }),
      'several feeds, as in "a" and "b"',
    ],
    ['a missing file', () => ({ 'stops.txt': undefined }), 'has no stops.txt'],
    [
      'a missing column',
      () => ({ 'trips.txt': csv('route_id,trip_id', 'R,T') }),
      'trips.txt line 1: the header lacks service_id; it has "route_id", "trip_id"',
    ],
    [
      'an open quote',
      () => ({ 'stops.txt': stops('A,a', 'B,"b', 'C,"c"', 'D,d') }),
      'stops.txt line 3: has a quote that is not closed',
    ],
    [
      'a stray comma',
      () => ({ 'stops.txt': stops('A,Gate,5,50,20,1,S', 'B', 'C', 'D') }),
      'stops.txt line 2: has more cells',
    ],
    [
      'a row too long',
      () => ({ 'stop_times.txt': stopTimes('x'.repeat(70_000)) }),
      'line 2: is longer than the limit of 65,536',
    ],
    [
      'a trip too long',
      () => ({ 'stop_times.txt': stopTimes('T,8:00,,A,1\n'.repeat(1001)) }),
      'more than the limit of 1,000 rows',
    ],
    [
      'a zip too large',
      () => writeZip(filesWith(), { damage: declaring(3 * 2 ** 30) }),
      'stop_times.txt as its largest file; the limit is 2 GB',
    ],
    ['a folder too large', () => sparse('stop_times.txt'), 'the limit is 2 GB'],
    [
      'a zip that understates its size',
      () => writeZip(filesWith(), { damage: declaring(10) }),
      'stop_times.txt: is damaged in the zip',
    ],
    [
      'a changed byte',
      () => writeZip(filesWith(), { level: 0, damage: (bytes) => void bytes.write('9', bytes.indexOf('08:12') + 4) }),
      'stop_times.txt: is damaged in the zip (wrong checksum)',
    ],
    [
      'a password',
      () =>
        writeZip(filesWith(), { damage: (bytes) => void bytes.writeUInt16LE(1, zipDirectory(bytes, 'trips.txt') + 8) }),
      'trips.txt: is locked by a password',
    ],
  ])('%s', async (_, feed, message) => {
    await expect(imported(feed())).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });

  test('files that are never read do not count towards the limit', async () => {
    expect((await imported(sparse('shapes.txt'))).route).toEqual(clean);
  });

  test('a zip damaged anywhere gives the same route or a message, never a crash', async () => {
    const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 1, max: 255 }), async (at, bits) => {
      const damage = (bytes) => void bytes.writeUInt8(bytes[at % bytes.length] ^ bits, at % bytes.length);
      await imported(writeZip(filesWith(), { damage })).then(
        ({ route }) => expect(route.stops).toEqual(clean.stops),
        (error) => expect(error.name, error.message).toBe('InputError'),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

test.each([1, 2, 1000])('the list sums up each trip, a faulty one too, with %d trips a pass', async (tripsAPass) => {
  const feed = {
    'trips.txt': csv('route_id,service_id,trip_id', 'R,daily,T', 'Q,sundays,U', 'R,daily,V'),
    'stop_times.txt': stopTimes(
      'T,,9:00:00,D,10',
      'U,,?,Z,1',
      'T,,8:00:00,A,2',
      'U,,,B,2',
      'T,,8:30:00,B,9',
      'V,,0:00,A,1',
    ),
    'frequencies.txt': csv('trip_id,start_time,end_time,headway_secs', 'V,9:00,10:00,60', 'V,6:00,7:00,60'),
  };
  expect(await listed(feed, tripsAPass)).toEqual([
    { id: 'T', line: '7', service: 'daily', departs: '08:00:00', stops: 3, from: 'Łąka', to: 'Dwór' },
    { id: 'U', line: 'Q', service: 'sundays', departs: '', stops: 2, from: 'Z', to: 'Brzeg' },
    { id: 'V', line: '7', service: 'daily', departs: '06:00:00+', stops: 1, from: 'Łąka', to: 'Łąka' },
  ]);
});
