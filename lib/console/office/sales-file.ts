// The sales report, from the service's pages of CSV to what an accountant opens.
import { currencyScale, toMinor } from '../../common/currency.ts';
import { type Money, money } from '../../common/money.ts';
import { splitCells } from '../../text/cells.ts';
import { unguardText } from '../../text/csv-writer.ts';
import type { Cell } from './workbook.ts';

const AMOUNTS = ['total', 'refund', 'usual_fare'];
const TIMES = ['boards_at', 'sold_at', 'ended_at'];

/** Each page has the header. */
export const joinPages = (pages: readonly string[]): string =>
  pages.map((page, i) => (i === 0 ? page : page.slice(page.indexOf('\n') + 1))).join('');

/** With its header, and with each text as its author typed it. */
export function rowsOf(csv: string): string[][] {
  const rows = csv.match(/(?:"[^"]*"|[^"\n]+)+/g) ?? [];
  return rows.map((row) => (splitCells(row.replace(/\r$/, ''), ',') ?? []).map(unguardText));
}

/** Times are those of the line's clocks, as the report writes them before their offset. */
export function typedRows([header, ...rows]: readonly string[][]): Cell[][] {
  const typed = (text: string, i: number, row: readonly string[]): Cell => {
    if (text === '') return text;
    if (TIMES.includes(header[i])) return new Date(`${text.slice(0, 19)}Z`);
    if (AMOUNTS.includes(header[i]))
      return { amount: Number(text), decimals: currencyScale(row[header.indexOf('currency')]) };
    return header[i] === 'seats' ? Number(text) : text;
  };
  return [header, ...rows.map((row) => row.map(typed))];
}

/** One amount for each row. */
export function amountsOf([header, ...rows]: readonly string[][], column: 'total' | 'refund'): Money[] {
  const [at, currencyAt] = [header.indexOf(column), header.indexOf('currency')];
  return rows.map((row) => money(toMinor(Number(row[at]), currencyScale(row[currencyAt])), row[currencyAt]));
}
