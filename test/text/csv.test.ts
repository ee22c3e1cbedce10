import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { splitCells } from '../../lib/text/cells.ts';
import { CsvReader, columnKey } from '../../lib/text/csv.ts';
import { textCell, unguardText } from '../../lib/text/csv-writer.ts';
import { textLines } from '../../lib/text/lines.ts';
import { StopFinder } from '../../lib/text/stop-finder.ts';

async function read(...chunks) {
  const columnOf = (cell) => ['from', 'to'].find((name) => name === columnKey(cell));
  const reader = new CsvReader({ required: ['from', 'to'], columnOf, advice: 'rename them' });
  const rows = [];
  for await (const lines of textLines(
    chunks.map((chunk) => Buffer.from(chunk)),
    '',
  )) {
    rows.push(...lines.flatMap((line) => reader.read(line) ?? []));
  }
  reader.end();
  return rows;
}

test.each([
  ['"A","Alder, "Old Mill"","50"', ['A', 'Alder, "Old Mill"', '50']],
  ['C,"Cedar "Gate"",51', ['C', 'Cedar "Gate"', '51']],
  ['"The "Mill", north","50"', ['The "Mill", north', '50']],
  ['""Old" Mill","50"', ['"Old" Mill', '50']],
  ['"Hotel " Park " east",1', ['Hotel " Park " east', '1']],
  [String.raw`"Cedar \"Gate\"",1`, ['Cedar "Gate"', '1']],
  ['"Old" Mill "Gate",50', ['"Old" Mill "Gate"', '50']],
  ['"Old"Mill,"x"', ['"Old"Mill', 'x']],
])('quotes that were not doubled stay in the text: %s', (row, cells) => {
  expect(splitCells(row, ',')).toEqual(cells);
});

test('only the lines that are not UTF-8 stay as bytes', async () => {
  const rows = await read('from,to\nŁódź,a\n', iconv.encode('Łódź,b\n', 'cp1250'), 'x\uFFFD,c');
  expect(rows.map(({ line, cells }) => [line.number, line.isBytes, cells[0]])).toEqual([
    [2, false, 'Łódź'],
    [3, true, '\xa3\xf3d\x9f'],
    [4, false, 'x\uFFFD'],
  ]);
});

test('a repeated header is no row, but a stop may be called as a column is', async () => {
  const rows = await read('From,To\nA,B\n\uFEFFFrom,To\nFrom,B\n');
  expect(rows.map(({ cells }) => cells.join())).toEqual(['A,B', 'From,B']);
});

test('a header with none of the columns is shown with those that it has', async () => {
  await expect(read('Fares 2030\nvon;nach;Preis\nA;B;3')).rejects.toThrow(
    'line 2: the header lacks from, to; it has "von", "nach", "Preis"; rename them',
  );
});

test.each([
  ['cp1252', 'Œuilly – Šibenik'],
  ['cp1251', 'Скопје'],
  ['cp932', '表参道'],
  ['cp949', '서울'],
])('a name is found in the bytes of %s', (page, name) => {
  const finder = new StopFinder([{ id: 'A' }, { id: 'B', name }]);
  expect(finder.find(iconv.encode(name, page).toString('latin1'), true)).toEqual([1]);
});

test('a written cell starts no formula, and reads back as its text', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@\'" ,;\t\na'), maxLength: 8 });
  const property = fc.property(text, (original) => {
    const [[, cell]] = parse(`1,${textCell(original)}`);
    expect(cell).not.toMatch(/(^|[,;\t\r\n])[" ]*[-+=@\t\r]/);
    expect(unguardText(cell)).toBe(original);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
