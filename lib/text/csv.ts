// Lines and cells are cut in two steps, so that a reader can pass over the lines that it doesn't want. csv-parse builds
// every cell of every row, which takes a minute on the ten million stop times of a national GTFS feed.
import { InputError } from '../common/input-error.ts';

export const MOST_ROW_CHARACTERS = 65_536;
export const DELIMITERS = [',', ';', '\t', '|'];

/** The same text in memory of its own. A slice that is kept keeps alive the whole chunk that it was cut from. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

export function rowTooLong(file: string, line: number): InputError {
  const message = `is longer than the limit of ${MOST_ROW_CHARACTERS.toLocaleString('en')} characters a row`;
  return new InputError([{ path: `${file} line ${line}`.trim(), message }]);
}

export function unclosedQuote(file: string, line: number): InputError {
  const message = 'has a quote that is not closed; inside a quoted cell, write a quote twice';
  return new InputError([{ path: `${file} line ${line}`.trim(), message }]);
}

/** The lines of a text, some at a time, whichever way they end. */
export async function* lineBatches(chunks: AsyncIterable<string>, file: string): AsyncIterable<string[]> {
  let rest = '';
  let count = 0;
  let afterReturn = false;
  for await (const chunk of chunks) {
    if (chunk === '') continue;
    const text: string = rest + (afterReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk);
    afterReturn = text.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    const long = lines.findIndex((line) => line.length > MOST_ROW_CHARACTERS);
    if (long >= 0) throw rowTooLong(file, count + long + 1);
    rest = lines.pop() ?? '';
    count += lines.length;
    yield lines;
  }
  if (rest !== '') yield [rest];
}

function skipSpaces(row: string, from: number): number {
  let at = from;
  while (row[at] === ' ') at++;
  return at;
}

function closingQuote(row: string, opening: number): number {
  let at = row.indexOf('"', opening + 1);
  while (at >= 0 && row[at + 1] === '"') at = row.indexOf('"', at + 2);
  return at;
}

/**
 * The cells of a row, or undefined if a quoted cell is still open at its end.
 * Quotes that don't enclose a whole cell, as in `"Old" Mill`, are part of its text.
 */
export function splitCells(row: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  for (let start = 0; ; ) {
    let end = row.indexOf(delimiter, start);
    if (end < 0) end = row.length;
    let cell = row.slice(start, end);
    const opening = skipSpaces(row, start);
    if (row[opening] === '"') {
      const closing = closingQuote(row, opening);
      if (closing < 0) return undefined;
      const after = skipSpaces(row, closing + 1);
      const quoted = row.slice(opening + 1, closing);
      if (after === row.length || row[after] === delimiter) {
        cell = quoted.includes('"') ? quoted.replaceAll('""', '"') : quoted;
        end = after;
      } else if (quoted.includes('\n')) {
        return undefined;
      }
    }
    cells.push(cell);
    if (end === row.length) return cells;
    start = end + 1;
  }
}
