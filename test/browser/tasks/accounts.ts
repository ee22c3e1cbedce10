import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import { expect } from 'vitest';
import { zloty } from '../network.ts';
import { button, downloaded, expectSound, menu, onNetwork, SCREENS, shows } from '../operator.ts';

/** The rows of a workbook's sheet as the browser's own XML parser reads them, each by its columns' letters. */
function sheetRows(page, bytes) {
  return page.evaluate(
    (xml) => {
      const sheet = new DOMParser().parseFromString(xml, 'application/xml');
      const entry = (cell) => [
        cell.getAttribute('r').replace(/\d+/, ''),
        cell.hasAttribute('t') ? cell.textContent : Number(cell.textContent),
      ];
      return [...sheet.querySelectorAll('row')].map((row) => Object.fromEntries([...row.children].map(entry)));
    },
    strFromU8(unzipSync(bytes)['xl/worksheets/sheet1.xml']),
  );
}

onNetwork.for(SCREENS)(
  "$name: last week's sales are exported, and add up to its revenue",
  async (screen, { browser, page, visit, stage }) => {
    const reference = `=1+${screen.turn}, "Żółć" <b>`;
    const sale = { key: screen.name, from: 'krakow', to: 'myslenice', seats: 1, price: zloty(12.5), reference };
    await stage.call('POST', '/departures/tatra-0800-20300129/bookings', sale);
    const { items } = await stage.call('GET', '/departures?after=2030-01-27T23:00:00Z&before=2030-02-03T23:00:00Z');
    const revenue = items.reduce((sum, departure) => sum + departure.revenue.amount, 0) / 100;

    await visit('/', { ...screen, role: 'viewer' });
    await menu(page, 'Export');
    const workbook = await downloaded(page, button(page, 'Download'));
    expect(workbook.name).toBe('sales-2030-01-28-to-2030-02-03.xlsx');
    const blank = await browser.newPage();
    const [header, ...rows] = await sheetRows(blank, workbook.bytes);
    await blank.close();
    expect(header).toMatchObject({ C: 'boards_at', H: 'total', I: 'refund', Q: 'reference' });
    expect(rows.reduce((sum, row) => sum + row.H - row.I, 0)).toBeCloseTo(revenue, 2);
    // 29 January 2030 is a spreadsheet's day 47,512.
    expect(rows.find((row) => row.Q === reference)).toMatchObject({ C: expect.closeTo(47_512 + 8 / 24, 6), H: 12.5 });
    await shows(page.locator('dl'), new RegExp(`Revenue\\s+PLN ${revenue.toLocaleString('en')}`));
    await expectSound(page, 'export');

    await page.getByRole('radio', { name: /^CSV/ }).check();
    const { bytes } = await downloaded(page, button(page, 'Download'));
    expect([...bytes.subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
    const records = parse(bytes, { bom: true, columns: true });
    expect(records).toHaveLength(rows.length);
    expect(records.map((record) => record.reference)).toContain(`'${reference}`);
  },
);
