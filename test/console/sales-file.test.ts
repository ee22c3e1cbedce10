import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { joinPages, rowsOf, typedRows } from '../../lib/console/office/sales-file.ts';
import { workbook } from '../../lib/console/office/workbook.ts';
import { textCell } from '../../lib/text/csv-writer.ts';

test("any text comes back from the report's pages as it was typed", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a ",;\n\r\t=+-@\'ż') });
  const page = (rows) => `n,a,b\n${rows.map((row) => `1,${row.map((cell) => textCell(cell))}\n`).join('')}`;
  fc.assert(
    fc.property(fc.array(fc.array(fc.tuple(text, text)), { minLength: 1 }), (pages) => {
      expect(rowsOf(joinPages(pages.map(page)))).toEqual([
        ['n', 'a', 'b'],
        ...pages.flat().map((row) => ['1', ...row]),
      ]);
    }),
    { seed: 1 },
  );
});

test("a sheet has amounts as numbers, times by the line's clock, and every text as text", () => {
  const csv = 'boards_at,total,currency,reference,ended_at\n2000-01-01T18:00:00+09:00,1.005,KWD,007<\u0007_x0041_,\n';
  const sheet = strFromU8(unzipSync(workbook('Sales', typedRows(rowsOf(csv))))['xl/worksheets/sheet1.xml']);
  // A spreadsheet counts 1 January 2000 as day 36,526.
  expect(sheet).toMatch(/<c r="A2" s="\d"><v>36526.75<\/v><\/c><c r="B2" s="\d"><v>1.005<\/v>/);
  expect(sheet).toContain(
    '<c r="D2" t="inlineStr"><is><t xml:space="preserve">007&#60;_x0007__x005f_x0041_</t></is></c></row>',
  );
});
